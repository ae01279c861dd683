"""Runs a line of Python in a process that dies, with no tidying up, at a chosen SQL statement."""

import subprocess
import sys

_DYING = """
import os, sqlite3, sys
from pathlib import Path
from axlecount.office.journal import archive, database
start, left, connect = sys.argv[1], int(sys.argv[2]), sqlite3.connect
def count(statement):
    global left
    left -= statement.startswith(start)
    if not left:
        os._exit(9)
def traced(*words, **options):
    connection = connect(*words, **options)
    connection.execute("PRAGMA cache_size = 1")  # so that half a transaction reaches the disk
    connection.set_trace_callback(count)
    return connection
sqlite3.connect = traced
"""


def killed(script, statement, number):
    """Whether it came as far as this number of statements that begin so."""
    done = subprocess.run([sys.executable, "-c", _DYING + script, statement, str(number)])
    assert done.returncode in (0, 9)
    return done.returncode == 9
