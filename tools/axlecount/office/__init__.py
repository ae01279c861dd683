"""The station office: talks to evaluators, keeps the journal, and serves the panel."""
