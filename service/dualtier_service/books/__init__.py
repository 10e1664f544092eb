"""A book in the form in which it is stored and changed. Nothing here needs a database or a request."""
