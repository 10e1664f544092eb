"""The rules of money, each written once: on one month, or on many paths at once."""
