"""Finding the table in a sheet: its titles, its header and its body."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Indices
from dualtier.files.tables.layouts.later_headers import are_totals, other_header, other_title, start_of_totals
from dualtier.files.tables.schema import invalid
from dualtier.files.tables.times.period_headers import period_headers
from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values.cells import Cell, Sheet, label_of, text_of
from dualtier.files.tables.values.coded import Cells, Rows, factorized
from dualtier.files.tables.values.headers import find_name, listed, names_multiplier
from dualtier.files.tables.values.numbers import count_numbers, is_number
from dualtier.files.tables.values.units import is_unit

_HEAD = 120  # the rows in which the table must begin
_MOST_NOTES = 10
_LONG_RUN = 12  # more rows of data together than the notes above a table have


class Labels(NamedTuple):
    names: list[str]  # distinct, in the order of the file
    codes: Indices  # each row's place among them


@dataclass(frozen=True, eq=False)
class Column:
    name: str  # unique in its frame
    header: str  # as written, which may be blank
    cells: Cells
    multiplier: tuple[str, Cell] | None = None  # its name and figure, if a row gives one for each column

    @cached_property
    def sample(self) -> list[Cell]:
        return self.cells.sample()

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers. Gaps are written in many ways, so each way counts once."""
        distinct = set(self.sample)
        return 0 < count_numbers(distinct) >= len(distinct) / 2

    @cached_property
    def labels(self) -> Labels:
        cells = self.cells.mapped(label_of)
        firsts, codes = factorized(cells.codes)
        return Labels(cells.texts[cells.codes[firsts]].tolist(), codes)

    def taking(self, rows: Indices) -> "Column":
        return replace(self, cells=self.cells[rows])


@dataclass(frozen=True)
class Frame:
    sheet: Sheet
    titles: list[str]
    columns: list[Column]
    lines: Indices
    key: Column | None = None  # names each row's customer, and is not among the `columns`

    @cached_property
    def notes(self) -> list[str]:
        """The lines of text under the table."""
        rows = (row for row in self.sheet.rows[-_MOST_NOTES:] if len(row) - row.count("") < 3)
        return [text for text in _titles(list(rows)) if text[:1].isalpha()]

    def column(self, typed: str, option: str) -> Column:
        return self.columns[find_name(typed, [column.name for column in self.columns], option, _("column"))]

    def place(self, row: int) -> str:
        if self.sheet.delimiter:
            return _("line {number}", number=self.lines[row])
        if self.sheet.format == "JSON":
            return _("record {number}", number=self.lines[row])
        return _("row {number}", number=self.lines[row])

    def only(self, kept: ArrayLike) -> "Frame":
        if len(rows := np.flatnonzero(kept)) == len(self.lines):
            return self
        columns = [each.taking(rows) for each in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], key=self.key and self.key.taking(rows))


def find_frame(sheet: Sheet) -> Frame | None:
    """None if no row holds data."""
    head = list(sheet.rows[:_HEAD])
    if (start := _first_row_of_data(head)) is None:
        return None
    above = [row for row in head[:start] if not _gives_multipliers(row)]
    header_rows = _header_rows(above)
    titles = _titles(above[: len(above) - len(header_rows)])
    multipliers: dict[int, tuple[str, Cell]] = {}
    for row in filter(_gives_multipliers, head[:start]):
        name, *figures = (text_of(cell) for cell in row if cell != "")
        if len(set(figures)) == 1:
            titles.append(f"{name} {figures[0]}")
        else:
            multipliers = {place: (name, cell) for place, cell in enumerate(row)}
    body, lines = sheet.rows[start:], sheet.numbers[start:]
    if header_rows and sheet.delimiter:
        _check_widths(body, lines, max(map(len, header_rows)))
    names = _headers(header_rows)
    names += [""] * (body.widths.max() - len(names))
    uses = Counter(names)
    columns = [
        Column(
            header if header and uses[header] == 1 else f"{header or 'column'} #{place + 1}",
            header,
            body.column(place),
            multipliers.get(place),
        )
        for place, header in enumerate(names)
        if header or body.column(place).filled.any()
    ]
    return Frame(sheet, titles, [*map(_with_unit_in_header, columns)], lines)


def first_table(frame: Frame) -> tuple[Frame, list[Notice]]:
    """Without the totals under it. A second table would be read by the first one's names and units."""
    start = len(frame.sheet.rows) - len(frame.lines)
    head, body = list(frame.sheet.rows[:start]), frame.sheet.rows[start:]
    end = other_header(head, body)
    if end is not None and not are_totals(body[end:]):
        detail = _(
            "A second header on {place} differs from the first: {names}. "
            "Put each table in a file of its own.",
            place=frame.place(end),
            names=listed([text_of(cell) for cell in body[end] if cell != ""][:5]),
        )
        raise invalid("file", detail)
    if (title := other_title(head, body[:end], len(frame.titles))) is not None:
        detail = _(
            "A second title on {place} differs from the first: {title}. "
            "Put each table in a file of its own, or name each row's series in a column.",
            place=frame.place(title),
            title=quoted(" ".join(filter(None, map(text_of, body[title])))),
        )
        raise invalid("file", detail)
    if (end := start_of_totals(body[:end])) == len(body):
        return frame, []
    message = _(
        "The rows from {place} on are totals, and are left out: {names}.",
        place=frame.place(end),
        names=listed([text_of(cell) for cell in body[end] if cell != ""][:3]),
    )
    return frame.only(np.arange(len(body)) < end), [Notice(code="rows_left_out", message=message)]


def _gives_multipliers(row: Sequence[Cell]) -> bool:
    name, *figures = (text_of(cell) for cell in row if cell != "")
    return (
        names_multiplier(name)
        and bool(figures)
        and all(map(is_number, figures))
        and not period_headers(figures)
    )


def _titles(rows: list[Sequence[Cell]]) -> list[str]:
    """A number under a label is also put after it, which shows that the label's unit is the number's."""
    titles = []
    for row, below in zip_longest(rows, rows[1:], fillvalue=()):
        figures = [text_of(cell) if is_number(cell) else "" for cell in below[: len(row)]]
        parts = (part for pair in zip_longest(map(text_of, row), figures) for part in pair)
        titles.append(" ".join(filter(None, parts)))
    return titles


def _with_unit_in_header(column: Column) -> Column:
    """Cells such as "12.5 kWh" lose their unit to the header. Any in another unit are then gaps."""
    sample = column.sample[:: len(column.sample) // 25 + 1]
    endings = Counter(str(cell).lstrip("+-0123456789., ") for cell in sample)
    for unit, count in endings.most_common(1):
        if is_unit(unit) and count > len(sample) / 2 and unit not in column.sample:
            cells = column.cells.mapped(partial(_without_unit, unit))
            return replace(column, header=f"{column.header} ({unit})", cells=cells)
    return column


def _without_unit(unit: str, cell: Cell) -> Cell:
    return cell.removesuffix(unit).strip() if isinstance(cell, str) else cell


def _kind(cell: Cell) -> str:
    return "number" if is_number(cell) else "stamp" if read_stamp(cell) else "text"


def _first_row_of_data(rows: list[Sequence[Cell]]) -> int | None:
    for index, row in enumerate(rows[:-1]):
        dated = any(stamp.date for stamp in map(read_stamp, row[:400]) if stamp)
        if not dated and period_headers([text_of(cell) for cell in row]):
            below = (
                later
                for later in range(index + 1, len(rows))
                if set(map(_kind, rows[later][:400])) != {"text"}
            )
            return next(below, None)
    kinds = [list(map(_kind, row[:400])) for row in rows]
    holds_data = groupby(range(len(rows)), lambda index: set(kinds[index]) != {"text"})
    if not (runs := [list(run) for is_data, run in holds_data if is_data]):
        return None
    run = max(runs, key=lambda run: (min(len(run), _LONG_RUN), -run[0] if len(run) >= _LONG_RUN else run[0]))
    # A header may hold dates or numbers too, but not in the column that tells the rows apart.
    for kind in ("stamp", "number"):
        counts = Counter(place for index in run for place, each in enumerate(kinds[index]) if each == kind)
        if keys := sorted(place for place, count in counts.items() if count > len(run) / 2):
            return next(index for index in run if kinds[index][keys[0] : keys[0] + 1] == [kind])
    return run[0]


def _header_rows(above: list[Sequence[Cell]]) -> list[Sequence[Cell]]:
    """The last row above the data, and those above that for as long as the names are not complete."""
    rows = above[-1:]
    for row in above[-2:-4:-1]:
        names = _headers(rows)
        filled = [name for name in names if name]
        if len(row) - row.count("") < 2 <= len(names):  # a title
            break
        only_units = all(is_unit(name) or name.startswith(("(", "[")) for name in filled[1:] or filled)
        repeats = len(filled) - len(set(filled))
        if period_headers(names):
            incomplete = repeats > len(filled) / 3  # a few may be an hour that clocks repeat
        else:
            incomplete = only_units or repeats > 0 or (len(filled) < len(row) and not names[0])
        if not incomplete:
            break
        rows.insert(0, row)
    return rows


def _headers(rows: list[Sequence[Cell]]) -> list[str]:
    texts = [[cell if isinstance(cell, str) else text_of(cell) for cell in row] for row in rows]
    if len(texts) > 1 and len(set(lowest := [name for name in texts[-1] if name])) < len(lowest):
        # A merged cell has its text in its first column only.
        for place in range(1, len(texts[0])):
            texts[0][place] = texts[0][place] or texts[0][place - 1]
    return [" ".join(" ".join(parts).split()) for parts in zip_longest(*texts, fillvalue="")]


def _check_widths(body: Rows, lines: Indices, width: int) -> None:
    """An unquoted 1,234.5 becomes two cells, and the first would pass for the value."""
    wider = np.flatnonzero(body.codes[:, width:].any(axis=1))
    for line, row in zip(lines[wider], body[wider], strict=True):
        if any(all(map(is_number, two)) for two in pairwise(row)):
            detail = _(
                "Line {line} has {cells} cells, but the header has {width}. "
                "Put quotes around numbers with commas, or name every column.",
                line=line,
                cells=len(row),
                width=width,
            )
            raise invalid("file", detail)
