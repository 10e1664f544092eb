"""Rows and columns of cells, as codes that point at the cells' texts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.shapes import Indices
from dualtier.files.tables.values.spans import Spans

Cell: TypeAlias = str | float  # a workbook's dates and times arrive as ISO text
Codes: TypeAlias = NDArray[np.int32]
Texts: TypeAlias = NDArray[np.object_] | Spans

BLANK = 0  # the code of every empty cell
_BLOCK = 4_096


def factorized(keys: NDArray[np.integer]) -> tuple[Indices, Indices]:
    """Where each distinct key first stands, in that order, and each key's place among them."""
    slots = keys - keys.min()
    if slots.max() > 4 * len(slots):  # too sparse for a table, which is many times as quick as sorting
        slots = np.unique(slots, return_inverse=True)[1]
    table = np.full(slots.max() + 1, len(slots))
    np.minimum.at(table, slots, np.arange(len(slots)))
    firsts = np.sort(table[table < len(slots)])
    table[slots[firsts]] = np.arange(len(firsts))
    return firsts, table[slots]


@dataclass(frozen=True, eq=False)
class Cells(Sequence[Cell]):
    texts: Texts
    codes: Codes

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Cells":
        """Equal cells get the same code."""
        code_of: defaultdict[Cell, int] = defaultdict(count(BLANK + 1).__next__, {"": BLANK})
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int32)
        return cls(np.fromiter(code_of, object, len(code_of)), codes)

    @classmethod
    def row_by_row(cls, columns: Sequence["Cells"]) -> "Cells":
        if any(each.texts is not columns[0].texts for each in columns):
            return cls.of(chain.from_iterable(zip(*columns, strict=True)))
        return cls(columns[0].texts, np.array([each.codes for each in columns]).T.ravel())

    def __len__(self) -> int:
        return len(self.codes)

    @overload
    def __getitem__(self, index: int) -> Cell: ...
    @overload
    def __getitem__(self, index: slice | Indices) -> "Cells": ...
    def __getitem__(self, index: int | slice | Indices) -> Any:
        codes = self.codes[index]
        return Cells(self.texts, codes) if isinstance(codes, np.ndarray) else self.texts[codes]

    def __iter__(self) -> Iterator[Cell]:
        blocks = (self.codes[start : start + _BLOCK] for start in range(0, len(self), _BLOCK))
        return chain.from_iterable(self.texts[block].tolist() for block in blocks)

    @property
    def filled(self) -> NDArray[np.bool_]:
        return np.not_equal(self.codes, BLANK)

    @cached_property
    def distinct(self) -> tuple[list[Cell], Codes]:
        """The blank and each other text once, and each cell's place among them.

        A book of meters repeats its labels and times in every row, and each need be read only once.
        """
        cells = Cells.of(self)
        return list(cells.texts.tolist()), cells.codes

    def mapped(self, change: Callable[[Cell], Cell]) -> "Cells":
        """`change` must leave a blank as it is."""
        texts, codes = self.distinct
        return Cells.of(map(change, texts))[codes.astype(np.intp)]

    def between_digits(self) -> NDArray[np.bool_]:
        """Which cells start and end with a digit."""
        if isinstance(self.texts, Spans):
            return self.texts.between_digits(self.codes)
        return np.array(
            [not isinstance(cell, str) or (cell[:1] + cell[-1:]).isdigit() for cell in self], bool
        )

    def sample(self, size: int = 200) -> list[Cell]:
        """Filled cells from all along."""
        filled = (codes := np.ascontiguousarray(self.codes))[codes != BLANK]
        return list(self.texts[filled[:: len(filled) // size + 1]].tolist())


@dataclass(frozen=True, eq=False)
class Rows(Sequence[Sequence[Cell]]):
    texts: Texts
    codes: Codes  # [rows][columns], blank beyond a row's width
    widths: Codes

    def __len__(self) -> int:
        return len(self.codes)

    @overload
    def __getitem__(self, index: int) -> Sequence[Cell]: ...
    @overload
    def __getitem__(self, index: slice | Indices) -> "Rows": ...
    def __getitem__(self, index: int | slice | Indices) -> Any:
        if isinstance(index, slice | np.ndarray):
            return Rows(self.texts, self.codes[index], self.widths[index])
        return self.texts[self.codes[index, : self.widths[index]]].tolist()

    def column(self, place: int) -> Cells:
        within = place < self.codes.shape[1]
        return Cells(self.texts, self.codes[:, place] if within else np.full(len(self), BLANK, np.int32))
