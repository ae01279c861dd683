"""Compiles the firmware into the files that a board runs, and puts them there."""
