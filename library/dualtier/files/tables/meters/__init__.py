"""Meters' readings to customers' loads, checked as a billing system checks them."""
