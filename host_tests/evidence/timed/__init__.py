"""Runs in which one sensor system misleads for a time, and the sound twins of what remains.

Each run draws a site, traffic from episodes.py, and from faults.py one or two faults, drift, hum or
brake magnets. `ok` stays high. A fault begins and ends in any gap between two edges, half of the
time within 4 ms of one, and a run counts only if it changed a signal. In half of the runs the key
is turned, at any moment or in a lull. The clocks are exact here; the campaign has drift and jitter.
"""
