"""The fault campaign: faults of every part of the equipment, on the bench."""
