"""Talks to the boards: ports, frames, statuses, logs and the signed reset."""
