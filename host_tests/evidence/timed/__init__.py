"""Runs in which one sensor system misleads for a time, and the sound twins of what remains."""
