"""Simulates and draws the circuit of boards/reference/. It serves a checkout: `make circuits`."""
