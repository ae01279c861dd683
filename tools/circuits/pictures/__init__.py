"""Schematics for the manual, wired from the netlist."""
