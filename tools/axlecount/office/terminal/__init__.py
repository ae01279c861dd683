"""`status`, `log` and `reset`: one visit to a bus, with no running office."""
