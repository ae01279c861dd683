"""Level crossings: from a site's figures to counting points, and on to a proved warning time."""
