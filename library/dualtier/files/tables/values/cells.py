"""A file as rows of cells, before anything is known of their meaning."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from dualtier.documents.errors import InvalidInput
from dualtier.documents.messages import _
from dualtier.files.tables.schema import Limits, refusal

Cell: TypeAlias = str | float  # a workbook's dates and times arrive as ISO text

_MOST_COLUMNS = 16_384  # as in Excel
_PLAIN = str.maketrans("−–—‑’", "----'", "\ufeff\u200b\u200e\u200f")


@dataclass
class Sheet:
    format: str
    name: str | None = None
    delimiter: str | None = None
    rows: list[Sequence[Cell]] = field(default_factory=list)  # none is blank
    lines: list[int] = field(default_factory=list)  # the number by which the user finds each row

    def fill(self, numbered_rows: Iterable[tuple[int, Sequence[Cell]]], limits: Limits) -> "Sheet":
        width = 0
        for line, row in numbered_rows:
            if row.count("") < len(row):
                self.rows.append(row)
                self.lines.append(line)
                width = max(width, len(row))
                if width * len(self.rows) > limits.cells:
                    raise too_many_cells(limits)
                if width > _MOST_COLUMNS:
                    raise refusal(
                        "file",
                        _(
                            "It has more than {limit:,} columns. Give a row for each day.",
                            limit=_MOST_COLUMNS,
                        ),
                    )
        return self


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


def sample(cells: Sequence[Cell], size: int = 200) -> list[Cell]:
    """Filled cells from all along a column."""
    filled = [cell for cell in cells if cell != ""]
    return filled[:: len(filled) // size + 1]
