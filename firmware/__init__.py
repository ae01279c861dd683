"""The evaluator. The same files run on every board, and import no hardware module."""
