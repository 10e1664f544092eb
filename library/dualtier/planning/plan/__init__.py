"""The answer: its fields, and the plain arithmetic that fills them from the decisions."""
