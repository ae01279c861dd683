"""Plain data that the other packages exchange. Nothing here reads a file or runs a process."""
