"""A scenario: its fields, and the checks that it must pass."""
