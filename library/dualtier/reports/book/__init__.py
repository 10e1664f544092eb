"""The reports of a book. Each is made from its result alone, so the book may come without its readings."""
