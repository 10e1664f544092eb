"""Millions of cells as numbers that point into a pool of their texts.

A book of meters repeats its labels and times in every row, so each is kept once and read once.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, count
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from dualtier.shapes import Indices

Cell: TypeAlias = str | float  # a workbook's dates and times arrive as ISO text
Codes: TypeAlias = NDArray[np.int32]
Texts: TypeAlias = NDArray[np.object_]  # which, unlike a list, the garbage collector does not walk

BLANK = 0  # the code of every empty cell
_REMEMBERED = 50_000  # a larger dictionary is slower than holding some texts twice
_BLOCK = 4_096


class Pool:
    """Gives cells their codes."""

    def __init__(self) -> None:
        self._earlier: list[Texts] = [np.array([""], object)]
        self._size = 1
        self._forget()

    def codes(self, cells: Iterable[Cell]) -> Codes:
        if len(self._codes) > _REMEMBERED:
            self._set_aside()
        return np.fromiter(map(self._codes.__getitem__, cells), np.int32)

    def new_codes(self, cells: Iterable[Cell]) -> Codes:
        """For cells that seldom repeat, and are not worth looking up."""
        self._set_aside()
        texts = np.fromiter(cells, object)
        codes = np.where(texts == "", BLANK, np.arange(self._size, self._size + len(texts))).astype(np.int32)
        self._keep(texts)
        return codes

    def texts(self) -> Texts:
        self._set_aside()
        return np.concatenate(self._earlier)

    def _set_aside(self) -> None:
        self._keep(np.fromiter(self._codes, object, len(self._codes))[1:])

    def _keep(self, texts: Texts) -> None:
        self._earlier.append(texts)
        self._size += len(texts)
        self._forget()

    def _forget(self) -> None:
        self._codes: defaultdict[Cell, int] = defaultdict(count(self._size).__next__, {"": BLANK})


@dataclass(frozen=True, eq=False)
class Cells(Sequence[Cell]):
    texts: Texts
    codes: Codes

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Cells":
        pool = Pool()
        codes = pool.codes(cells)
        return cls(pool.texts(), codes)

    @classmethod
    def row_by_row(cls, columns: Sequence["Cells"]) -> "Cells":
        pools = {id(each.texts): each.texts for each in columns}
        starts = dict(zip(pools, accumulate(map(len, pools.values()), initial=0), strict=False))
        codes = np.column_stack([each.codes + starts[id(each.texts)] for each in columns])
        return cls(np.concatenate([*pools.values()]) if len(pools) > 1 else columns[0].texts, codes.ravel())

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
        starts = range(0, len(self), _BLOCK)
        return chain.from_iterable(self.texts[self.codes[start : start + _BLOCK]] for start in starts)

    @property
    def filled(self) -> NDArray[np.bool_]:
        return np.not_equal(self.codes, BLANK)

    def compacted(self) -> "Cells":
        """With a pool of just the texts that are used, some perhaps twice."""
        if 20 * len(self) < len(self.texts):
            used, codes = np.unique(np.r_[BLANK, self.codes], return_inverse=True)
            return Cells(self.texts[used], codes[1:].astype(np.int32))
        marked = np.zeros(len(self.texts), bool)
        marked[self.codes] = marked[BLANK] = True
        return Cells(self.texts[marked], (np.cumsum(marked, dtype=np.int32) - 1)[self.codes])

    def mapped(self, change: Callable[[Cell], Cell]) -> "Cells":
        """`change` must leave a blank as it is. No text stands twice in the new pool."""
        compact = self.compacted()
        return Cells.of(map(change, compact.texts))[compact.codes.astype(np.int64)]

    def sample(self, size: int = 200) -> list[Cell]:
        """Filled cells from all along."""
        filled = self.codes[self.filled]
        return list(self.texts[filled[:: len(filled) // size + 1]])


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

    def stripped(self) -> "Rows":
        """For rows of text alone."""
        texts = np.fromiter(map(str.strip, self.texts), object, len(self.texts))
        blank = texts == ""
        return Rows(
            texts,
            np.where(blank[self.codes], BLANK, self.codes) if blank.sum() > 1 else self.codes,
            self.widths,
        )

    def column(self, place: int) -> Cells:
        within = place < self.codes.shape[1]
        return Cells(self.texts, self.codes[:, place] if within else np.full(len(self), BLANK, np.int32))
