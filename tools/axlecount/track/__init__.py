"""The outside world of a simulation: trains, their motion, and what the sensors see of it."""
