"""The bench as a board: MicroPython's unix port, stepped by the host over a pipe."""
