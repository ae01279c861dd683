"""From samples to accounts. Start at points.py.

Each file hands on to the next: spikes and loops, chatter, physics, counting, head_control.
"""
