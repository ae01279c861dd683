"""The vital path: everything that decides whether a relay is driven. Start at evaluator.py.

Nothing here allocates after start-up, and times are counted in cycles of 10 ms.

Most methods are viper, MicroPython's machine-code subset, because bytecode is too slow on the
RP2040. Reading it takes four facts:
- `s = ptr32(self.words)` makes `s[STATE]` a word of this object's record in the guarded memory.
  Words stay from 0 to 2**30 - 1, where they mean the same on 32 and 64 bits.
- `int(x)` turns a Python value, such as a constant of another module, into a machine integer.
- A method that returns nothing says `-> object`, because viper does not take `None`.
- Sets are masks: bit n is the site's n-th point, section or output.
"""
