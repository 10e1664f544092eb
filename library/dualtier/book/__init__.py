"""What a desk has signed, and what follows from it. The names in `__all__` are public."""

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
    "settle",
]
