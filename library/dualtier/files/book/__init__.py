"""A book as a trader keeps it.

YAML or a workbook → the book as written (formulas in words, and the names of files) → files read → Book
"""
