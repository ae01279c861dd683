"""Runs and sites put into words and pictures."""
