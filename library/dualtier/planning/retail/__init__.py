"""The selling side: from tariffs to prices, loads, bills, shares, and so to demand and revenue."""
