"""What the office knows of each channel and may show: now, and at a past moment."""
