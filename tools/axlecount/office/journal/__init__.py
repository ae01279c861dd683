"""The database, and the record of events in it."""
