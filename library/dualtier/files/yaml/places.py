"""What a document's fields hold, which decides how their text is read."""

from collections.abc import Container
from dataclasses import dataclass

# Places that are not among the known: a user's own text, and something that its field will refuse anyway.
TEXT, UNKNOWN = "text", "unknown"
# In the reference to a file.
_OPTIONS_OF_TEXT = ("file", "column", "time_column", "sheet", "where", "by", "unit", "encoding")


@dataclass(frozen=True)
class Places:
    """Each is a pointer, with `*` for any item or any key of the user's own."""

    known: Container[str]
    text: Container[str]
    lists_of_text: Container[str]
    series: Container[str]  # which may name a file
    as_typed: Container[str]  # clock times and formulas, which are read however they are typed

    def inside(self, place: str, key: str) -> str:
        if (inner := f"{place}/{key}") in self.known:
            return inner
        if place == TEXT or (place in self.series and key in _OPTIONS_OF_TEXT):
            return TEXT
        return place if place in self.series else UNKNOWN
