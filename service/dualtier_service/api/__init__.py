"""The HTTP layer, a module for each resource."""
