"""Answers "why is this section still occupied?" from a run's statuses and signals."""
