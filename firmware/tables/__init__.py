"""Every number that leaves a channel, declared once with its words. Start at codes.py.

The firmware, the host's decoders, the panel and the manual's tables all follow from these files.
Registers and stored journals carry the numbers, so a number never changes its meaning.

The tables run on the host. A board has no room for words, and gets only the numbers and byte
strings that its code uses: the build puts each in place of its name. So firmware writes
`codes.CLEAR`, and never imports a name out of a table.
"""
