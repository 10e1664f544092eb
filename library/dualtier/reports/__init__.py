"""A result for people: as one self-contained page, and as a workbook. Both are made of the same blocks."""
