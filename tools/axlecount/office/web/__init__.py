"""The routes, and the panel that a browser loads from them."""
