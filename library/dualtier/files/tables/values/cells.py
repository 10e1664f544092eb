"""A file as rows of cells, before anything is known of their meaning."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeAlias

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.messages import _
from dualtier.files.tables.schema import PERIODS_A_DAY, Limits, refusal
from dualtier.files.tables.values.pooled import BLANK, Cell, Pool, Rows
from dualtier.shapes import Indices

__all__ = ["Cell", "Sheet", "label_of", "text_of", "too_many_cells"]

_MOST_COLUMNS = 16_384  # as in Excel
_PLAIN = str.maketrans("−–—‑’", "----'", "\ufeff\u200b\u200e\u200f")

Batch: TypeAlias = tuple[Indices, Sequence[Sequence[Cell]]]  # some rows, after their numbers


@dataclass
class Sheet:
    format: str
    name: str | None
    rows: Rows  # none is blank
    numbers: Indices  # by which the user finds each row
    delimiter: str | None = None

    @property
    def lines(self) -> list[int]:
        return list(map(int, self.numbers))

    @classmethod
    def of(cls, format: str, name: str | None, batches: Iterable[Batch], limits: Limits) -> "Sheet":
        pool, blocks, widths, numbers = (
            Pool(),
            [np.zeros((0, 0), np.int32)],
            [np.zeros(0, np.int32)],
            [np.zeros(0, np.int64)],
        )
        height = widest = 0
        for lines, rows in batches:
            lengths = np.fromiter(map(len, rows), np.int32, len(rows))
            if (widest := max(widest, int(lengths.max(initial=0)))) > _MOST_COLUMNS:
                detail = _(
                    "It has more than {limit:,} columns. Give a row for each day.", limit=_MOST_COLUMNS
                )
                raise refusal("file", detail)
            block = np.full((len(rows), lengths.max(initial=0)), BLANK, np.int32)
            coded = pool.new_codes if widest > min(PERIODS_A_DAY) else pool.codes  # mostly values
            block[np.arange(block.shape[1]) < lengths[:, None]] = coded(chain.from_iterable(rows))
            filled = block.any(axis=1)
            if widest * (height := height + int(filled.sum())) > limits.cells:
                raise too_many_cells(limits)
            blocks.append(block[filled])
            widths.append(lengths[filled])
            numbers.append(lines[filled])
        codes = np.concatenate([np.pad(each, ((0, 0), (0, widest - each.shape[1]))) for each in blocks])
        return cls(format, name, Rows(pool.texts(), codes, np.concatenate(widths)), np.concatenate(numbers))


def numbered(rows: Iterable[Sequence[Cell]], first: int = 1) -> Iterator[Batch]:
    remaining = iter(rows)
    while batch := list(islice(remaining, 1_000)):
        yield np.arange(first, first := first + len(batch)), batch


def too_many_cells(limits: Limits) -> InvalidInput:
    return refusal(
        "file",
        _("It has more than {limit:,} cells. Remove the columns or days not needed.", limit=limits.cells),
    )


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
