"""What an engineer gets from a site: its description, warnings, lists and checklist."""
