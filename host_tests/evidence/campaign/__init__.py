"""The fault campaign: faults of every part of the equipment, on the bench.

Each run injects one fault, or two of different parts, into a clear crossing site: in the basic
state, or under a train. It then repairs the fault, resets from the office, and demands clear. A
fault that is a signal counts only if it changed one. It must also be reported, at the latest under
the next train, unless fault.py has a reason. Pairs in one point, one output or both crystals are
left out.

Up to fifty runs share what comes before their fault. Faults of the link or of the code have a
process for each channel. The others have both in one, and are run again in two if that dies.
"""
