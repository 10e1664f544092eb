"""A first scenario from a price file and a load file, with a list of all that had to be assumed."""
