"""JSON in, checked documents out: the field types, and the wording of what is wrong with them."""
