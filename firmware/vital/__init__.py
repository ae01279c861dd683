"""The vital path: everything that decides whether a relay is driven."""
