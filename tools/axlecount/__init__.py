"""Host tools for the axlecount evaluator."""

__version__ = "0.1.0"
