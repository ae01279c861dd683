"""A second opinion, which can only withhold an output. Start at monitor.py."""
