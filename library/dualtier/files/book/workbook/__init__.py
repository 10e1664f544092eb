"""A book's workbook."""
