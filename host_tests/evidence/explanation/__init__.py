"""How often "why is it still occupied?" names the cause that was planted."""
