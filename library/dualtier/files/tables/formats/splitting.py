"""Delimited text to cells. Most files are split by array arithmetic, and the rest by the `csv` module."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.errors import InvalidInput
from dualtier.documents.messages import _
from dualtier.documents.shapes import Indices
from dualtier.files.tables.schema import Limits, invalid
from dualtier.files.tables.values.cells import Arrangement
from dualtier.files.tables.values.spans import Spans

_MOST_LINES = 6  # of one row
_MOST_BYTES = 4  # of one character
_CHARACTERS_AT_ONCE, _CELLS_AT_ONCE = 200_000, 30_000  # few enough to stay in the processor's cache
_WIDE_SPACES = [character for character in map(chr, range(0x80, 0x3001)) if character.isspace()]
_IS_SPACE = np.array([bytes([code]).decode(errors="replace").isspace() for code in range(256)])
_QUOTE = ord('"')
_LINE_END = re.compile(r"\r\n?|\n")


def split(text: str, delimiter: str, limits: Limits) -> tuple[Arrangement, Spans]:
    """The cells have no spaces around them."""
    text = text[5:] if text.startswith("sep=") else text  # a hint to Excel
    return _split_plainly(text, delimiter, limits) or _split_by_csv(text, delimiter, limits)


def _split_plainly(text: str, delimiter: str, limits: Limits) -> tuple[Arrangement, Spans] | None:
    """None if quotes hold a delimiter, a line break or a quote, or if a cell is suspiciously long."""
    arrangement, utf8, line, offset = Arrangement(limits), text.encode(), 1, 0
    bounds = [np.zeros((2, 1), np.min_scalar_type(len(utf8)))]
    for block in _blocks(text):
        data = _with_plain_marks(block, delimiter)
        if np.count_nonzero(is_end := (data == 0) | (data == ord("\n"))) > limits.cells:
            return None  # one endless line, which `csv` refuses at less cost
        ends = np.flatnonzero(is_end)
        widths = np.diff(np.flatnonzero(data[ends] == ord("\n")), prepend=-1)
        starts = np.r_[0, ends[:-1] + 1]
        if (ends - starts).max() > csv.field_size_limit():
            return None
        _trim(data, starts, ends)
        if '"' in block and not _unquote(data, starts, ends):
            return None
        filled = starts < ends
        arrangement.add(np.arange(line, line := line + len(widths)), widths, filled)
        bounds.append((np.array([starts[filled], ends[filled]]) + offset).astype(bounds[0].dtype))
        offset += len(data)
    return arrangement, Spans(utf8, *np.concatenate(bounds, axis=1))


def _with_plain_marks(block: str, delimiter: str) -> NDArray[np.uint8]:
    """In UTF-8, with every byte in its place. The delimiter is a zero, and every line ends in a line feed."""
    block = block.replace(delimiter, "\0".ljust(len(delimiter.encode())))
    if "\r" in block:
        block = block.replace("\r\n", " \n").replace("\r", "\n")
    for space in () if block.isascii() else _WIDE_SPACES:
        block = block.replace(space, " " * len(space.encode()))
    return np.frombuffer((block if block.endswith("\n") else block + "\n").encode(), np.uint8)


def _trim(data: NDArray[np.uint8], starts: Indices, ends: Indices) -> None:
    """Move the bounds past spaces. Those of a blank cell may cross."""
    padded = (starts < ends) & (_IS_SPACE[data[starts]] | _IS_SPACE[data[ends - 1]])
    if padded.any():
        solid = np.r_[0, np.flatnonzero(~_IS_SPACE[data]) + 1, len(data)]  # the place after each
        starts[padded] = solid[np.searchsorted(solid, starts[padded], "right")] - 1
        ends[padded] = solid[np.searchsorted(solid, ends[padded], "right") - 1]


def _unquote(data: NDArray[np.uint8], starts: Indices, ends: Indices) -> bool:
    """False unless every cell that opens with a quote has just one more, at its end."""
    quoted = (starts < ends) & (data[starts] == _QUOTE)
    quotes = np.r_[np.flatnonzero(data == _QUOTE), -1]
    if (quotes[np.searchsorted(quotes[:-1], starts[quoted]) + 1] != ends[quoted] - 1).any():
        return False
    starts += quoted
    ends -= quoted
    _trim(data, starts, ends)
    return True


def _split_by_csv(text: str, delimiter: str, limits: Limits) -> tuple[Arrangement, Spans]:
    arrangement, pieces = Arrangement(limits), []
    lengths = [np.zeros(1, np.min_scalar_type(_MOST_BYTES * len(text)))]
    for lines, rows in _rows(text, delimiter):
        cells = [cell.strip().encode() for cell in chain.from_iterable(rows)]
        sizes = np.fromiter(map(len, cells), lengths[0].dtype, len(cells))
        arrangement.add(lines, np.fromiter(map(len, rows), np.intp, len(rows)), sizes > 0)
        pieces.append(b"".join(cells))
        lengths.append(sizes[sizes > 0])
    sizes = np.concatenate(lengths)
    ends = np.cumsum(sizes, dtype=sizes.dtype)
    return arrangement, Spans(b"".join(pieces), ends - sizes, ends)


def _rows(text: str, delimiter: str) -> Iterator[tuple[Indices, list[list[str]]]]:
    """A few at a time, after the numbers of their first lines."""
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
        size = _CELLS_AT_ONCE // (len(rows[-1]) + 15) + 1


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, a few at a time."""
    start = 0
    while start < len(text):
        end = _LINE_END.search(text, start + _CHARACTERS_AT_ONCE)
        yield text[start : (start := end.end() if end else len(text))]


def _height(row: list[str]) -> int:
    return 1 + len(_LINE_END.findall(",".join(row)))


def _endless(line: int) -> InvalidInput:
    return invalid("file", _("A cell on line {line} does not end. Look for a stray quote.", line=line))
