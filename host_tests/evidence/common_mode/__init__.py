"""One design fault in both channels: what the monitor stops, and what it does not.

The cross-check cannot see a fault that is in both channels. So each mutant of the evaluator meets
the runs of runs.py under the judge, and remaining.toml must explain each false clear that gets past
the monitor. A mutant that the known-answer test stops is no credit to the monitor. The monitor was
improved against these same runs, so the figure is optimistic.

Left out are mutants of the base, which the monitor relies on, of the site's checks, and of the
monitor itself, which cannot raise an output. So are the office, the code check, whose checksums
would include a design fault, and the self-test once each known answer has had its turn.
"""
