"""Two firmware processes in simulated time, with the wires and relays around them."""
