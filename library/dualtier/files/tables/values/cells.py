"""A file as rows of cells, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import unescape
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.errors import InvalidInput
from dualtier.documents.messages import _
from dualtier.documents.shapes import Indices
from dualtier.files.tables.schema import Limits, invalid
from dualtier.files.tables.values.coded import BLANK, Cell, Codes, Rows, Texts

__all__ = ["Arrangement", "Cell", "Sheet", "label_of", "text_of", "too_many_cells"]

_MOST_COLUMNS = 16_384  # as in Excel
_UNSEEN = (
    "\xad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)
_PLAIN = str.maketrans("−–—‑’", "----'", _UNSEEN)
_BREAK = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]|_x000[9AD]_")  # the last is how xlsx spells them
_TAG = re.compile(r"</?(?:[abipu]|br|div|em|font|span|strong|td)\b[^<>]*>", re.IGNORECASE)


@dataclass
class Sheet:
    format: str
    name: str | None
    rows: Rows  # none is blank
    numbers: Indices  # by which the user finds each row
    delimiter: str | None = None
    serial_offset: int = (
        0  # days to add to a date that is a bare serial number, if the workbook counts from 1904
    )

    @property
    def lines(self) -> list[int]:
        return list(map(int, self.numbers))

    @classmethod
    def of(
        cls, format: str, name: str | None, rows: Iterable[Sequence[Cell]], limits: Limits, first: int = 1
    ) -> "Sheet":
        """`first` is the number of the first row."""
        arrangement, texts, remaining = Arrangement(limits), [np.array([""], object)], iter(rows)
        while batch := list(islice(remaining, 1_000)):
            cells = np.fromiter(chain.from_iterable(batch), object)
            numbers = np.arange(first, first := first + len(batch))
            arrangement.add(numbers, np.array([*map(len, batch)]), filled := cells != "")
            texts.append(cells[filled])
        return cls(format, name, *arrangement.rows(np.concatenate(texts)))


class Arrangement:
    """Where a sheet's filled cells stand, gathered a few rows at a time. Their codes count up from 1."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._cells, self._height, self._width = limits, 0, 0, 0
        self._blocks: list[Codes] = []
        self._widths, self._numbers = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]

    def add(self, numbers: Indices, widths: Indices, filled: NDArray[np.bool_]) -> None:
        """`filled` marks the cells of these rows, row by row."""
        self._width = max(self._width, widest := int(widths.max()))
        if widest > _MOST_COLUMNS:
            detail = _("It has more than {limit:,} columns. Give a row for each day.", limit=_MOST_COLUMNS)
            raise invalid("file", detail)
        counts = np.cumsum(np.r_[False, filled], dtype=np.int32)
        kept = np.diff(counts[np.cumsum(widths)], prepend=0) > 0
        self._height += int(kept.sum())
        if self._width * self._height > self._limits.cells:
            raise too_many_cells(self._limits)
        codes = np.where(filled, counts[1:] + self._cells, BLANK)
        self._cells += int(counts[-1])
        block = np.full((kept.sum(), widest), BLANK, np.int32)
        block[np.arange(widest) < widths[kept, None]] = codes[np.repeat(kept, widths)]
        self._blocks.append(block)
        self._widths.append(widths[kept])
        self._numbers.append(numbers[kept])

    def rows(self, texts: Texts) -> tuple[Rows, Indices]:
        """Those that are not blank, and their numbers. `texts` are a blank and then the filled cells."""
        codes, top = np.full((self._height, self._width), BLANK, np.int32), 0
        for block in self._blocks:
            codes[top : (top := top + len(block)), : block.shape[1]] = block
        return Rows(texts, codes, np.concatenate(self._widths, dtype=np.int32)), np.concatenate(self._numbers)


def too_many_cells(limits: Limits) -> InvalidInput:
    detail = _("It has more than {limit:,} cells. Remove the columns or days not needed.", limit=limits.cells)
    return invalid("file", limits.naming("cells", detail))


def text_of(cell: Cell) -> str:
    """The cell without full-width forms, typographic dashes, or the marks by which Excel keeps text."""
    if not isinstance(cell, str):
        return f"{cell:.0f}" if 1e15 <= abs(cell) < 1e20 else f"{cell:.15g}"  # a long id keeps its digits
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_PLAIN).strip()
    return label_of(cell)


def label_of(cell: Cell) -> str:
    """The cell as its user wrote it."""
    if not isinstance(cell, str):
        return text_of(cell)
    return cell.lstrip("='").strip('"') if cell.startswith(("=", "'", '"')) else cell


def name_of(cell: Cell) -> str:
    """On one line, and without the characters that nobody sees."""
    text = label_of(cell).translate(dict.fromkeys(map(ord, _UNSEEN)) | {0xA0: " "})
    return " ".join(filter(None, map(str.strip, _BREAK.split(text))))


@lru_cache(maxsize=30_000)  # each of a folder's daily files has the same thousands of names
def name_key(name: Cell) -> str:
    """What the spellings of one name share, whatever their spaces, widths and the markup of a web page."""
    text = "".join(text_of(unescape(_TAG.sub("", name_of(name)))).split())
    return re.sub(r"^(\*\*|`)(.+)\1$", r"\2", text)


def loose_key(name: Cell) -> str:
    """Also whatever its case, or if Excel dropped its leading zeros. One file may have both, as two ids."""
    text = name_key(name).casefold()
    return text.lstrip("0") or "0" if text.isdecimal() else text
