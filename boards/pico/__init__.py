"""The Raspberry Pi Pico. `start.main` is the way in; the host tools import pins and package."""
