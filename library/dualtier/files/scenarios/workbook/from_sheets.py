"""A workbook, read as a scenario. Every fault names its sheet and cell."""

from collections.abc import Iterator
from typing import Any

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.findings import Fault, Notice, pointer
from dualtier.documents.messages import _
from dualtier.files.clock_bands import BANDS, Hours, band_of_each_period
from dualtier.files.plain import plain_document
from dualtier.files.scenarios.workbook import layout
from dualtier.files.scenarios.workbook.draft import ScenarioDraft
from dualtier.files.scenarios.workbook.empties import restore_empties
from dualtier.files.scenarios.workbook.series_sheets import read_days, read_series
from dualtier.files.tables.schema import Limits
from dualtier.files.workbooks.cells import Cell
from dualtier.files.workbooks.layout import BAND, HOURS, UNIT, Column, SheetLayout
from dualtier.files.workbooks.lookup import (
    Tell,
    check_unit,
    read_grids,
)
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.field_names import labelled


def read_scenario_workbook(raw: bytes, limits: Limits, tell: Tell) -> dict[str, Any]:
    """The scenario is checked here, while its cells are still known."""
    draft = ScenarioDraft(layout.FORMAT, read_grids(raw, limits), tell)
    draft.document = {"market": {}, "retail": {}}
    _read_settings(draft)
    for sheet in layout.SHEETS:
        if sheet.items:
            _read_items(draft, sheet)
    _read_packages(draft)
    _read_limits(draft)
    _read_members(draft)
    with draft.going_on():
        days = read_days(draft, draft.record.days_are_unsorted)
        for sheet in layout.SHEETS:
            if sheet.series:
                read_series(draft, sheet, days)
    _read_bands(draft)
    marks = draft.marks()
    refuse(labelled(draft.faults or _missing_details(draft), draft.document))
    _drop_what_is_switched_off(draft)
    restore_empties(draft.record.empties, draft.document)
    if assumed := list(draft.record.still_assumed(marks, draft.document)):
        draft.document["assumed"] = assumed
    try:
        return plain_document(check_scenario(draft.document))
    except InvalidInput as error:
        raise InvalidInput(map(draft.located, error.faults)) from None


def _read_settings(draft: ScenarioDraft) -> None:
    for setting, cell in draft.settings():
        if setting.pattern != "/month":
            draft.take(setting.pattern, cell, setting)
            continue
        draft.cells["/month"] = cell
        with draft.going_on():
            if cell.read(setting, "/month"):
                draft.document.setdefault("month", {})


def _read_items(draft: ScenarioDraft, sheet: SheetLayout) -> None:
    table = draft.tables[sheet]
    if table.rows:
        draft.put(sheet.items, [{} for _row in table.rows])
    for index, row in enumerate(table.rows):
        for column in sheet.columns:
            draft.take(column.pattern.replace("*", str(index)), table.cell(row, column), column)


def _append(draft: ScenarioDraft, place: str, cell: Cell, column: Column) -> None:
    items = draft.get(place) or []
    draft.cells[f"{place}/{len(items)}"] = cell
    items.append(draft.required(cell, column))
    draft.put(place, items)


def _read_packages(draft: ScenarioDraft) -> None:
    table = draft.tables[layout.PACKAGES]
    draft.cells["/retail/packages"] = table.next_free
    for row in table.rows:
        with draft.going_on():
            _append(draft, "/retail/packages", table.cell(row, layout.ON_SALE), layout.ON_SALE)


def _read_members(draft: ScenarioDraft) -> None:
    table = draft.tables[layout.MEMBERS]
    for row in table.rows:
        with draft.going_on():
            owner = draft.item_named("/customers", table.cell(row, layout.CLASS), layout.CLASS)
            _append(draft, f"{owner}/members", table.cell(row, layout.MEMBER), layout.MEMBER)


def _read_limits(draft: ScenarioDraft) -> None:
    table = draft.tables[layout.LIMITS]
    for row in table.rows:
        with draft.going_on():
            check_unit(table.cell(row, UNIT))
            tariff, band = table.cell(row, layout.TARIFF), table.cell(row, layout.OF_BAND)
            term = layout.TERMS[tuple(draft.required(tariff, layout.TARIFF).split("/"))]
            if not term.band and not band.is_blank:
                raise band.invalid(_("must be blank, as this tariff does not differ by band."))
            keys = [draft.required(band, layout.OF_BAND)] if term.band else []
            place = layout.BOUNDS + pointer(*term.path[:2], *keys)
            if (first := draft.cells.setdefault(place, tariff)) is not tariff:
                detail = _(
                    "“{label}” stands twice. The first is at: {place}. Keep one.",
                    label=term.title,
                    place=first.where,
                )
                raise tariff.invalid(detail, place)
            draft.put(place, {})
            for key, column in (("min", layout.LOWEST), ("max", layout.HIGHEST)):
                draft.take(
                    f"{place}/{key}", table.cell(row, column), Column(column.title, "number", unit=term.unit)
                )


def _read_bands(draft: ScenarioDraft) -> None:
    table, hours, ranked = draft.tables[layout.BANDS], [], dict[float, tuple[str, Cell]]()
    draft.cells[BANDS] = table.cell(min(table.rows, default=table.header + 1), HOURS)
    for row in table.rows:
        with draft.going_on():
            band = draft.required(table.cell(row, BAND), BAND)
            place, cell = BANDS + pointer(band, row), table.cell(row, HOURS)
            hours.append(Hours(band, draft.required(cell, HOURS), place))
            draft.cells[place], cell = cell, table.cell(row, layout.RANK)
            if (rank := cell.read(layout.RANK)) is not None and ranked.setdefault(rank, (band, cell))[
                0
            ] != band:
                raise cell.invalid(
                    _("{rank} is already another band's place in the order. Give each its own.", rank=rank)
                )
    for rank in sorted(ranked):
        band, cell = ranked[rank]
        _append(draft, "/retail/band_order", Cell(cell.sheet, cell.row, cell.column, band), BAND)
    if draft.faults or not (periods := len(draft.tables[layout.PRICES].periods)):
        return
    try:
        draft.put(BANDS, band_of_each_period(hours, periods))
    except InvalidInput as error:
        draft.faults += [draft.located(fault).model_copy(update={"pointer": BANDS}) for fault in error.faults]


def _missing_details(draft: ScenarioDraft) -> Iterator[Fault]:
    for place, column in draft.in_detail.items():
        detail = _(
            "is said to be given in detail, but the sheet “{sheet}” has no row for it. "
            "Add one, or type a number here.",
            sheet=draft.tables[layout.SHEET_OF_SERIES[column.pattern]].name,
        )
        yield Fault(pointer=place, detail=draft.cells[place].says(detail))


def _drop_what_is_switched_off(draft: ScenarioDraft) -> None:
    """Values may stay in their cells while the month is off, or the other choice model is on."""
    switch, choice = draft.cells.get("/month"), draft.get("/retail/choice") or {}
    unused: dict[str, str] = {}
    if switch and switch.read(layout.column_of("/month")) is False:
        unused |= {f"/month/{key}": "/month" for key in draft.document.pop("month", {})}
    for key in [
        key for key in choice if key not in layout.CHOICE_FIELDS.get(choice.get("model", ""), choice)
    ]:
        del choice[key]
        unused[f"/retail/choice/{key}"] = "/retail/choice/model"
    for place, cause in unused.items():
        message = _("is not used, because of the setting “{label}”.", label=layout.column_of(cause).title)
        draft.tell(Notice(code="not_read", pointer=place, message=draft.cell_of(place).says(message)))
