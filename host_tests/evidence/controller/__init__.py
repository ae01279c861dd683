"""The crossing controller's evidence: three hazards, a fault campaign, a search and mutants."""
