"""Sheets to readings: where the table is, and which cells hold its times and its values."""
