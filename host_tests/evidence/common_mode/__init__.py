"""One design fault in both channels: what the monitor stops, and what it does not."""
