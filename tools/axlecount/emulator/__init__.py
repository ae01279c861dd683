"""Runs the files of `build` on emulated RP2040s, under the official MicroPython image."""
