"""The sheets with a column for each period: prices, load, curves and the like."""

from collections import Counter
from collections.abc import Hashable, Iterable

from dualtier.documents.clock_ranges import period_starts
from dualtier.documents.display import clock_time
from dualtier.documents.messages import _
from dualtier.files.scenarios.workbook import layout
from dualtier.files.scenarios.workbook.draft import ScenarioDraft
from dualtier.files.workbooks.layout import UNIT, Column, SheetLayout
from dualtier.files.workbooks.lookup import FoundSheet, check_unit

_Key = tuple[Hashable, int]  # a row's date, number or time, and how many rows before it have the same


def read_days(draft: ScenarioDraft, keep_order: bool) -> list[_Key]:
    """Read the dates and probabilities of the price days, which every table by day then follows."""
    table = draft.tables[layout.PRICES]
    if not table.rows:
        raise table.next_free.invalid(
            _("is blank. Give the prices of at least one day."), layout.INTRA_PRICES
        )
    rows = _keyed(draft, table, list(table.rows), layout.DAY)
    dated = [row for (day, _repeat), row in rows.items() if isinstance(day, str)]
    if dated and (undated := [row for row in rows.values() if row not in dated]):
        raise table.cell(undated[0], layout.DAY).invalid(
            _("is no date, but other days have one. Give each its date.")
        )
    days = list(rows) if keep_order else sorted(rows)
    if dated:
        draft.put("/market/dates", [day for day, _repeat in days])
    draft.cells |= {
        f"/market/dates/{index}": table.cell(rows[day], layout.DAY) for index, day in enumerate(days)
    }
    weights = [table.cell(rows[day], layout.PROBABILITY) for day in days]
    draft.cells |= {f"/market/probabilities/{index}": cell for index, cell in enumerate(weights)}
    if not all(cell.is_blank for cell in weights):
        if blank := [cell for cell in weights if cell.is_blank]:
            raise blank[0].invalid(
                _("is blank, but other days have a probability. Give all of them, or none.")
            )
        draft.put("/market/probabilities", [cell.read(layout.PROBABILITY) for cell in weights])
    return days


def read_series(draft: ScenarioDraft, sheet: SheetLayout, days: list[_Key]) -> None:
    table, rows_by_field = draft.tables[sheet], dict[tuple[str, str], list[int]]()
    for row in table.rows:
        with draft.going_on():
            check_unit(table.cell(row, UNIT))
            rows_by_field.setdefault(_field_of(draft, sheet, row), []).append(row)
    for (pattern, place), rows in rows_by_field.items():
        with draft.going_on():
            column, first = layout.column_of(pattern), table.cell(rows[0], sheet.columns[0])
            if draft.get(place) is not None:
                detail = _("is also given in detail, at: {place}. Clear one of the two.", place=first.where)
                raise draft.cells[place].invalid(detail, place)
            if layout.DAY in sheet.columns:
                rows = _in_order(draft, table, rows, layout.DAY, days)
            elif layout.PERIOD in sheet.columns:
                starts = [(minute, 0) for minute in period_starts(len(table.periods))]
                rows = _in_order(draft, table, rows, layout.PERIOD, starts)
            elif len(rows) > 1:
                detail = _(
                    "“{label}” stands twice. The first is at: {place}. Keep one.",
                    label=column.title,
                    place=first.where,
                )
                raise table.cell(rows[1], sheet.columns[0]).invalid(detail, place)
            draft.cells[place] = first
            draft.in_detail.pop(place, None)
            if layout.DAY in sheet.columns or layout.PERIOD in sheet.columns:
                draft.put(
                    place, [draft.by_period(table, row, column, f"{place}/{n}") for n, row in enumerate(rows)]
                )
            else:
                draft.put(place, draft.by_period(table, rows[0], column, place))


def _field_of(draft: ScenarioDraft, sheet: SheetLayout, row: int) -> tuple[str, str]:
    """The pattern and the pointer of the field that a row belongs to."""
    table, which = draft.tables[sheet], layout.series_column(sheet)
    pattern = draft.required(table.cell(row, which), which) if which else sheet.series[0]
    items, _star, key = pattern.rpartition("/*")
    owner = layout.CLASS if layout.CLASS in sheet.columns else layout.CONTRACT
    if items:
        return pattern, draft.item_named(items, table.cell(row, owner), owner) + key
    if not table.cell(row, owner).is_blank:
        detail = _(
            "must be blank, as “{label}” belongs to no contract.", label=layout.column_of(pattern).title
        )
        raise table.cell(row, owner).invalid(detail)
    return pattern, pattern


def _keyed(draft: ScenarioDraft, table: FoundSheet, rows: list[int], column: Column) -> dict[_Key, int]:
    cells = [table.cell(row, column) for row in rows]
    if column is layout.DAY and all(cell.is_blank for cell in cells):
        return {(number, 0): row for number, row in enumerate(rows, 1)}
    seen, keyed = Counter[Hashable](), {}
    for cell in cells:
        key = draft.required(cell, column)
        keyed[key, seen[key]] = cell.row
        seen[key] += 1
    return keyed


def _in_order(
    draft: ScenarioDraft, table: FoundSheet, rows: list[int], column: Column, wanted: Iterable[_Key]
) -> list[int]:
    def shown(key: _Key) -> str:
        return clock_time(key[0]) if column is layout.PERIOD and isinstance(key[0], int) else str(key[0])

    keyed, order = _keyed(draft, table, rows, column), dict.fromkeys(wanted)
    for key, row in keyed.items():
        if key not in order:
            detail = _(
                "{key} is one row too many for the days and periods of the prices. "
                "Correct it, or clear the row.",
                key=shown(key),
            )
            raise table.cell(row, column).invalid(detail)
    if absent := [key for key in order if key not in keyed]:
        detail = _("The series that starts here has no row for {key}. Add one.", key=shown(absent[0]))
        raise table.cell(rows[0], column).invalid(detail)
    return [keyed[key] for key in order]
