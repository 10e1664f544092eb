"""Documents in YAML, as people type them."""
