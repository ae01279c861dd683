"""The evidence that the evaluator fails safe. docs/safety.md says what each part shows."""
