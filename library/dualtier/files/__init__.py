"""Users' files: tables of prices and load, scenarios, and a first scenario made from tables."""
