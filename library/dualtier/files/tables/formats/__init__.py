"""Bytes to sheets of cells, for each kind of file."""
