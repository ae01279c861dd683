"""One folder a board, each with the interface of firmware/board.py."""
