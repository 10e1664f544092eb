"""Readings to whole days of equal periods."""
