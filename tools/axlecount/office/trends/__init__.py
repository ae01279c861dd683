"""Figures that show a sensor or a board ageing."""
