"""What one cell or header says: text, numbers and units."""
