"""A serial character display of two lines of 16, on one pin."""

from machine import Pin
from micropython import const
from rp2 import StateMachine

from . import pins, programs

START_UP_MS = const(600)  # a display that has just got power may not listen yet
WIDTH = const(16)
SECOND_LINE = const(20)  # where it starts in a page

_MACHINE = const(2)
_COMMAND = const(0xFE)  # the next byte goes to the HD44780 controller
_TO_FIRST_LINE = const(0x80)
_TO_SECOND_LINE = const(0xC0)


def connect() -> StateMachine:
    """`put` sends a byte in about 1 ms, and waits while four are queued."""
    pin = Pin(pins.DISPLAY)
    freq = pins.DISPLAY_BAUD * programs.DISPLAY_BIT_CLOCKS
    machine = StateMachine(_MACHINE, programs.display, freq=freq, out_base=pin, set_base=pin)
    machine.active(1)
    return machine


def page(first: str, second: str) -> bytearray:
    """The bytes that show both lines. What the display might take for a command becomes `?`."""
    data = bytearray()
    for place, line in ((_TO_FIRST_LINE, first), (_TO_SECOND_LINE, second)):
        data.extend(bytes((_COMMAND, place)))
        for letter in (line + " " * WIDTH)[:WIDTH]:
            data.append(ord(letter if " " <= letter <= "z" else "?"))
    return data
