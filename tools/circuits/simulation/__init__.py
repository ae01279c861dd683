"""What `make circuits` simulates, and the limits that it holds the results against."""
