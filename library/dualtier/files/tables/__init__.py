"""Traders' files as days × periods, with no web or database library.

bytes → Sheet (cells) → Frame (named columns) → Readings (a time and a value each) → Grid → Export (arrays)
→ Loads (checked meters) → Table
"""
