"""Workbooks that a trader edits and dualtier reads back: what a scenario's and a book's share."""
