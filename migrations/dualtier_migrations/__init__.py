"""Alembic's scripts. `dualtier migrate` runs them."""
