"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.messages import _
from dualtier.files.tables.schema import DecimalMark, Limits, refusal
from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values.cells import Batch, Sheet
from dualtier.files.tables.values.numbers import is_number, read_number

_DELIMITERS = ";\t|，,"  # the comma last, because it has other uses
_MOST_LINES = 6  # of one row
_CELLS_AT_ONCE, _ROWS_AT_ONCE = 30_000, 2_000  # few enough to stay in the processor's cache


def read_delimited(text: str, encoding: str, decimal: DecimalMark | None, limits: Limits) -> Sheet:
    delimiter = _delimiter(text[:30_000].splitlines()[:200], decimal)
    sheet = Sheet.of(_("text in {encoding}", encoding=encoding), None, _rows(text, delimiter), limits)
    rows = sheet.rows.stripped()
    filled = rows.codes.any(axis=1)
    kept = slice(None) if filled.all() else np.flatnonzero(filled)
    return replace(sheet, rows=rows[kept], numbers=sheet.numbers[kept], delimiter=delimiter)


def _delimiter(lines: list[str], decimal: DecimalMark | None) -> str:
    """The one that yields most numbers and times. `csv.Sniffer` is misled by titles and decimal commas."""
    filled = [line for line in lines if line.strip()]
    if _one_number_a_line(filled, decimal):
        return "\t"

    def cells_understood(delimiter: str) -> int:
        rows = csv.reader(filled, delimiter=delimiter, skipinitialspace=True)
        return sum(is_number(cell) or bool(read_stamp(cell.strip())) for row in rows for cell in row)

    present = [each for each in _DELIMITERS if any(each in line for line in filled)]
    return max(present, key=cells_understood, default=",")


def _one_number_a_line(lines: list[str], decimal: DecimalMark | None) -> bool:
    """Whether lines such as 7,350 are single numbers, and not an hour or a time with its value."""
    if not any("," in line for line in lines) or min(map(len, lines)) > 40:
        return False
    headers = [line for line in lines if not is_number(line)]
    if len(headers) >= len(lines) / 2:
        return False
    if decimal or headers:
        return bool(decimal) or not any("," in line for line in headers)
    firsts = [line.partition(",")[0] for line in lines]
    return len(set(firsts)) < len(firsts) or firsts != sorted(firsts, key=read_number)


def _rows(text: str, delimiter: str) -> Iterator[Batch]:
    blocks = (io.StringIO(block, newline="") for block in _blocks(text))
    reader = csv.reader(chain.from_iterable(blocks), delimiter=delimiter, skipinitialspace=True)
    size = 10
    while True:
        first, rows = reader.line_num + 1, list[list[str]]()
        try:
            rows.extend(islice(reader, size))
        except csv.Error:
            raise _endless(first + sum(map(_height, rows))) from None
        if not rows:
            return
        lines = np.arange(first, first + len(rows))
        if lines[-1] != reader.line_num:  # some cells hold line breaks
            heights = np.array([*map(_height, rows)])
            lines = first + np.cumsum(heights) - heights
            if heights.max() > _MOST_LINES:
                raise _endless(lines[np.argmax(heights > _MOST_LINES)])
        yield lines, rows
        size = min(_CELLS_AT_ONCE // (len(rows[-1]) + 1) + 1, _ROWS_AT_ONCE)


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, a few at a time: `StringIO` takes four bytes for each character."""
    start = 5 if text.startswith("sep=") else 0  # a hint to Excel
    while start < len(text):
        yield text[start : (start := text.find("\n", start + 100_000) + 1 or len(text))]


def _height(row: list[str]) -> int:
    return 1 + len(re.findall(r"\r\n?|\n", ",".join(row)))


def _endless(line: int) -> InvalidInput:
    return refusal("file", _("A cell on line {line} does not end. Look for a stray quote.", line=line))
