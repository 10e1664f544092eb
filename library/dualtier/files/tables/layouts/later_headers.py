"""Headers among the rows of data, as where two exports are pasted together."""

from collections.abc import Sequence
from itertools import zip_longest

from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import Unit, quantity_of, units_stated


def other_header(head: list[Sequence[Cell]], body: list[Sequence[Cell]]) -> int | None:
    """The first row of the `body` that gives the data below it other names or units than the `head` does."""
    if not head:
        return None
    names = {cell for cell in head[-1] if cell != "" and not _is_data(cell)}
    known = {_spelling(row) for row in head}
    units = {unit for row in head for unit in _units(row)}
    for index, row in enumerate(body[: _last_row_of_data(body)]):
        if names.isdisjoint(row) and _looks_like_data(row):
            continue
        heads = _is_header(row, head[-1], names) or (not any(map(_is_data, row)) and _units(row) - units)
        if heads and _spelling(row) not in known:
            return index
    return None


def _last_row_of_data(body: list[Sequence[Cell]]) -> int:
    """A table of totals below it may have any header."""
    like_the_first = read_stamp if any(map(read_stamp, body[0])) else is_number
    return next((index for index in reversed(range(len(body))) if any(map(like_the_first, body[index]))), 0)


def _looks_like_data(row: Sequence[Cell]) -> bool:
    """A test that is cheap enough for every row."""
    filled = len(row) - row.count("")
    return filled > 1 and any(not isinstance(cell, str) or cell[:1].isdigit() for cell in row)


def _is_header(row: Sequence[Cell], header: Sequence[Cell], names: set[Cell]) -> bool:
    # Only a header's periods and dates look like data.
    if any(_is_data(cell) and not _is_data(above) for cell, above in zip_longest(row, header, fillvalue="")):
        return False
    texts = [text_of(cell) for cell in row]
    return not names.isdisjoint(row) or (any(map(headers.names_time, texts)) and any(map(quantity_of, texts)))


def _is_data(cell: Cell) -> bool:
    return is_number(cell) or bool(read_stamp(cell))


def _spelling(row: Sequence[Cell]) -> str:
    return "|".join(headers.words(text_of(cell)).replace(" ", "") for cell in row).rstrip("|")


def _units(row: Sequence[Cell]) -> set[Unit | None]:
    return units_stated(" ".join(map(text_of, row)))
