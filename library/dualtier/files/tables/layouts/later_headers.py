"""Headers among the rows of data, as where two exports are pasted together, and totals under them."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

import numpy as np

from dualtier.files.tables.times.stamps import read_stamp, read_stamp_or_serial
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.coded import Rows
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import Unit, quantity_of, units_stated

_SHORTEST_DAY = 23
_MOST_TOTALS = 2_000  # rows
_SUMMARY = re.compile(
    r"(?<![a-z])(totals?|sum|summe|average|avg|mean|median|max(imum)?|min(imum)?|high(est)?|low(est)?"
    r"|base(load)?|(off ?)?peak(load)?)(?![a-z])|[合总小總][计計]|汇总|平均|均[值价]|最[大小高低]"
)
_NOTE = re.compile(
    r"(?i)\W*(备?注|说明|制表|审核|打印|导出|生成|数据来源|notes?\b|source|print|export|generat)"
)
_PAGE = re.compile(r"(?i)[第共] ?\d+ ?页|\(?续表?\)?|page \w+( ?(of|/) ?\w+)?|\(?continued\)?")
_WHEN = re.compile(
    r"(?i)(?<!\d)((19|20)\d\d([-/.]\d\d?){1,2}|\d\d?[-/.]\d\d?[-/.]\d{2,4}|20\d\d[01]\d([0-3]\d)?)(?!\d)"
    r"|[\d一二三四五六七八九十]+ ?(年|月份?|日|季度)|\d\d?:\d\d(:\d\d)?|\bq[1-4]( 20\d\d)?\b"
    r"|\b(\d\d? )?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?( \d\d?,)? 20\d\d"
)


def other_header(head: list[Sequence[Cell]], body: Rows) -> int | None:
    """The first row of the `body` that gives the data below it other names or units than the `head` does."""
    if not head:
        return None
    names = {cell for cell in head[-1] if cell != "" and not _is_data(cell)}
    known = {_spelling(row) for row in head}
    units = {unit for row in head for unit in _units(row)}
    for index in _not_plainly_data(head[-1], body[: _last_row_of_data(body)]):
        row = body[index]
        if names.isdisjoint(row) and _looks_like_data(row):
            continue
        heads = _is_header(row, head[-1], names) or (not any(map(_is_data, row)) and _units(row) - units)
        if heads and _spelling(row) not in known:
            return index
    return None


def other_title(head: list[Sequence[Cell]], body: Rows, titles: int) -> int | None:
    """The first row of the `body` that names another customer, series or multiplier than the `titles` do.

    It stands over a repeated header, or resembles a title. Exports of different dates have the same title.
    """
    if not head:
        return None
    dated = any(
        stamp and stamp.date for row in (*head[titles:], body[0]) for stamp in map(read_stamp_or_serial, row)
    )
    known, starts = (
        {_title(row, dated) for row in head[:titles]},
        {_first_text(row)[:2] for row in head[:titles]},
    )
    header_rows = {_first_text(row): _spelling(row) for row in head[titles:]}
    over_header = -1  # going up, the next row of a block of titles
    for index in reversed([*_not_plainly_data(head[-1], body[: _last_row_of_data(body)])]):
        first = _first_text(row := body[index])
        if first in header_rows and header_rows[first] == _spelling(row):
            over_header = index - 1
        elif (first[:2] in starts and not first[:1].isdigit()) or (
            index == over_header and not any(map(_is_data, row))
        ):
            over_header = index - 1
            differs = (title := _title(row, dated)) and title not in known and not _is_a_note(row)
            if differs and (titles or _names_series(" ".join(map(text_of, row)))):
                return index
    return None


def are_totals(block: Sequence[Sequence[Cell]]) -> bool:
    """Whether the rows under a second header, which is the first of these, are no series of their own."""
    if len(block) > _MOST_TOTALS:
        return False
    header, *rows = block
    plain = [row for row in rows if any(map(is_number, row)) and not any(map(_names_total, row))]
    if any(sum(map(is_number, row)) >= _SHORTEST_DAY for row in plain):
        return False
    timed = any(stamp and stamp.minute for row in plain for stamp in map(read_stamp, row))
    return len(plain) < _SHORTEST_DAY or (any(map(_names_total, header)) and not timed)


def start_of_totals(body: Sequence[Sequence[Cell]]) -> int:
    """Where the last rows begin that have a word such as "Mean" in place of a time or a number."""
    places = [place for place, cell in enumerate(body[0]) if _is_data(cell)]
    end = len(body)
    for index in range(len(body) - 1, max(len(body) - _MOST_TOTALS, 0), -1):
        row = body[index]
        if any(_names_total(row[place]) for place in places if place < len(row)):
            end = index
        elif any(map(_is_data, row)):
            break
    return end


def _first_text(row: Sequence[Cell]) -> str:
    return next(text_of(cell) for cell in row if cell != "")


def _title(row: Sequence[Cell], dated: bool) -> str:
    """Without its page number, and without its dates if the rows have their own."""
    text = _PAGE.sub("", " ".join(map(text_of, row)))
    return re.sub(r"[\W_]", "", _WHEN.sub("", text) if dated else text).casefold()


def _names_series(title: str) -> bool:
    tests = (headers.names_customer, headers.names_company, headers.names_market, headers.multipliers_in)
    return any(test(title) for test in tests)


def _is_a_note(row: Sequence[Cell]) -> bool:
    return bool(_NOTE.match(_first_text(row))) or headers.names_total(_first_text(row))


def _names_total(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and bool(_SUMMARY.search(headers.words(cell)))


def _not_plainly_data(header: Sequence[Cell], body: Rows) -> Iterable[int]:
    """A row is no header if it has a number or a date where the first header has a word."""
    pairs = enumerate(zip(body[0], header, strict=False)) if body else ()
    if not (places := [place for place, (cell, above) in pairs if _is_data(cell) and not _is_data(above)]):
        return range(len(body))
    cells = body.column(places[0])
    # Digits at both ends are a far quicker test, which few headers pass.
    rows = np.flatnonzero(~cells.between_digits())
    texts, codes = cells[rows].distinct
    return map(int, rows[~np.array([*map(_is_data, texts)])[codes]])


def _last_row_of_data(body: Rows) -> int:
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
