"""What both the tests and the evidence use to work the firmware."""
