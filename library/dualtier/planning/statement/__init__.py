"""Months that have happened, billed on metered load: the retailer's statement, and each customer's part."""
