"""The exhaustive search: the real evaluator against every order of events within bounds."""
