"""What a desk has signed, and what follows from it. The names in `__all__` are public."""

from dualtier.book.schema import Book
from dualtier.book.statement import settle
from dualtier.book.statement_schema import BookStatement

__all__ = ["Book", "BookStatement", "settle"]
