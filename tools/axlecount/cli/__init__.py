"""The `axlecount` command: one module a subcommand."""
