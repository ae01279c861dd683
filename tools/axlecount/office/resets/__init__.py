"""Who may reset from the panel, and by which procedure."""
