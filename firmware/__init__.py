"""The firmware. The same files run on every board, and import no hardware module.

base/ is what every pair of channels needs. evaluator/ and controller/ are applications on it.
Start at base/cycle.py, and go on to evaluator/evaluator.py.

Nothing in a cycle allocates, and times are counted in cycles of 10 ms unless a name says otherwise.
Reading the code takes four facts:
- Each object keeps its state in a record of guarded memory, `self.words`, and its settings in
  another. `s[STATE]` is one word of it. Words stay from 0 to 2**30 - 1.
- Sets are masks: bit n is the site's n-th point, section or output. `a & b` is what both hold,
  `a | b` what either holds, and `a & ~b` what only `a` holds.
- Work for each sample or edge is viper, MicroPython's machine-code subset. There `ptr32(record)`
  gives access to a record, `int(x)` turns a Python value into a machine integer, and a method that
  returns nothing says `-> object`.
- The build puts each constant's number in place of its name. Those of `codes` and `registers` are
  declared in tables/, with their meanings.
"""
