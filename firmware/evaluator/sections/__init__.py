"""From accounts to states. Start at sections.py.

The principle:  stretch, section
The lemmas:     supervisor, astride, correction, sweep
More doubt:     running_time
Resets:         reset_rules, request
Faults:         disturbances

All of it is plain Python, and `make prove` runs it on symbolic values.
"""
