"""What a desk has signed, and what follows from it. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from dualtier.book.declaration import declare
from dualtier.book.declaration_schema import Declaration
from dualtier.book.forecast import forecast
from dualtier.book.forecast_schema import Forecast
from dualtier.book.hedge import hedge
from dualtier.book.hedge_schema import Hedge
from dualtier.book.position import position
from dualtier.book.position_schema import Position
from dualtier.book.quote import quote
from dualtier.book.quote_schema import BookQuotes
from dualtier.book.schema import Book
from dualtier.book.statement import settle
from dualtier.book.statement_schema import BookStatement

if TYPE_CHECKING:
    from dualtier.files.book.reader import read
else:

    def __getattr__(name):
        """The readers are loaded on first use."""
        if name != "read":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module("dualtier.files.book.reader").read

    def __dir__():
        return [*globals(), "read"]


__all__ = [
    "Book",
    "BookQuotes",
    "BookStatement",
    "Declaration",
    "Forecast",
    "Hedge",
    "Position",
    "declare",
    "forecast",
    "hedge",
    "position",
    "quote",
    "read",
    "settle",
]
