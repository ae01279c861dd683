"""The service part: it reads vital state, and can hand in nothing but a reset request."""
