"""MODELS of what the boards drive: relays, and lamps and barriers whose figures are assumed."""
