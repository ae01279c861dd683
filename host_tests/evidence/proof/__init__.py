"""`make prove`: the section layer by a solver, and the wheel layer by a closed search."""
