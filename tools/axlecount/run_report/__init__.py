"""Tells a run as it goes, in words or as JSON."""
