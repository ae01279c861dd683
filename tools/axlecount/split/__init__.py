"""Shares the sections of a station among evaluators. Start at sites.py."""
