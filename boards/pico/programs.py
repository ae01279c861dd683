# mypy: ignore-errors
# ruff: noqa: ANN201, F821
"""The PIO programs. The assembler supplies their words, which Python's checkers cannot know."""

from rp2 import PIO, asm_pio

SAMPLE_CLOCKS = 10
DRIVE_HZ = 64_000  # 16 pulses at 8 kHz: 2 ms
DISPLAY_BIT_CLOCKS = 8


@asm_pio(out_init=PIO.OUT_LOW, out_shiftdir=PIO.SHIFT_RIGHT, autopush=True, push_thresh=13)
def sample():
    """Each word of 1 from the processor raises the test line for exactly one sample.

    The line moves 40 µs before a sample, so no sample sees the inputs halfway.
    """
    set(x, 0)  # what `pull` gets when there is no word
    wrap_target()
    pull(noblock)
    out(pins, 1)[7]
    in_(pins, 13)
    wrap()


@asm_pio(out_init=(PIO.OUT_LOW,) * 3)
def drive():
    """Each word from the processor gives one burst on the pins in it. Then they rest low."""
    pull(block)
    set(y, 15)
    label("pulse")
    mov(pins, osr)[3]
    mov(pins, null)[2]
    jmp(y_dec, "pulse")


@asm_pio(out_init=PIO.OUT_HIGH, set_init=PIO.OUT_HIGH, out_shiftdir=PIO.SHIFT_RIGHT)
def display():
    """Sends each word's low byte as a serial character: start bit, eight bits, stop bit."""
    pull(block)
    set(y, 7)
    set(pins, 0)[7]
    label("bit")
    out(pins, 1)[6]
    jmp(y_dec, "bit")
    set(pins, 1)[7]
