"""Host tools for the axlecount evaluator."""

from pathlib import Path

__version__ = "0.1.0"

EXAMPLES = Path(__file__).parent / "examples"
