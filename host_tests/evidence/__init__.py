"""The evidence that the evaluator fails safe. docs/programmer/evidence.md lists its parts."""
