"""Tools for developers. Each is run from the clone, as `python -m scripts.NAME`."""
