"""From readings and trends to the list of what needs a person."""
