"""A file in, arrays out."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats
from dualtier.files.tables.days.grid import Grid
from dualtier.files.tables.days.period_starts import place
from dualtier.files.tables.days.whole_days import whole_days
from dualtier.files.tables.export import Export
from dualtier.files.tables.formats.sheets import read_sheets
from dualtier.files.tables.layouts.captions import check_one_unit, language_of, wording_of
from dualtier.files.tables.layouts.frames import Frame, find_frame, first_table
from dualtier.files.tables.layouts.meter_labels import (
    check_consumption,
    check_shared_meters,
    failed_readings,
    shares_of,
)
from dualtier.files.tables.layouts.multipliers import multipliers_of
from dualtier.files.tables.layouts.readings import Readings, read_layout
from dualtier.files.tables.layouts.selection import as_conditions, chosen_rows, with_customers
from dualtier.files.tables.layouts.series_labels import tell_apart
from dualtier.files.tables.schema import (
    BY_COLUMNS,
    PERIODS_A_DAY,
    DecimalMark,
    ImportOptions,
    Limits,
    Quantity,
    Understanding,
    invalid,
)
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Sheet
from dualtier.files.tables.values.meaning import Wording, settle_unit
from dualtier.files.tables.values.numbers import read_numbers, without_sentinels
from dualtier.files.tables.values.units import Unit
from dualtier.files.tables.warnings import about_times, about_zeros


class Selection(NamedTuple):
    """A file's table, with the rows that the option `where` leaves."""

    frame: Frame
    chosen: dict[str, list[str]]  # labels, by column
    notices: list[Notice]


def read_export(
    raw: bytes, options: ImportOptions, limits: Limits, expected: Quantity | None, billing: bool = False
) -> Export:
    """As arrays, in the file's own periods, with each meter apart. For `billing`, more doubts are faults."""
    return read_selection(select(raw, options, limits), options, limits, expected, billing)


def read_selection(
    selection: Selection,
    options: ImportOptions,
    limits: Limits,
    expected: Quantity | None,
    billing: bool,
    admit: Callable[[Readings], None] = lambda _readings: None,
) -> Export:
    """`admit` may refuse the table by its labels and times, before any value is read."""
    frame, chosen, notices = selection
    frame, about_rows = with_customers(frame, options.by) if options.by else (frame, [])
    readings = read_layout(frame, options, expected or ("energy" if options.by else None))
    admit(readings)
    export = export_of(readings, chosen, options, limits, expected, billing=billing)
    about_sharing = [] if options.shares else check_shared_meters(export, billing)
    return replace(export, notices=[*notices, *about_rows, *export.notices, *about_sharing])


def select(raw: bytes, options: ImportOptions, limits: Limits) -> Selection:
    frame, notices = first_table(_chosen_frame(read_sheets(raw, options, limits), options))
    return Selection(*chosen_rows(frame, options), notices)


def export_of(
    readings: Readings,
    chosen: dict[str, list[str]],
    options: ImportOptions,
    limits: Limits,
    expected: Quantity | None,
    *,
    billing: bool = False,
    sparse: bool = False,
) -> Export:
    """`sparse` values, as a contract's are, may have gaps on every day."""
    frame = readings.frame
    numbers, about_numbers = _numbers(readings, options)
    wording = wording_of(readings)
    prices = wording.may_be_prices(options, expected)
    about_flow = [] if prices else check_consumption(readings, numbers, options, [*chosen], billing)
    meters = tell_apart(readings, numbers, chosen, prices)
    check_one_unit(readings)
    registers = options.registers == "differences" and not prices
    placement = place(readings, numbers, options.stamps, registers)
    numbers = numbers if registers else without_sentinels(numbers, prices)
    factors, multipliers = multipliers_of(readings, numbers, options)
    if not prices:
        shares, share_columns = shares_of(readings, numbers, options)
        factors, multipliers = factors * shares, [*multipliers, *share_columns]
    if multipliers:
        numbers = (numbers.reshape(-1, len(readings.columns)) * factors).ravel()

    clocks_change = wording.clocks_change(options) and not readings.timeline.utc
    grid = Grid(readings, numbers, placement, meters, clocks_change, limits)
    grid.merge_repeats(options.repeats)
    unit, about_unit = settle_unit(wording, options, expected)
    period_minutes = grid.step if registers else grid.even_out_periods(unit.quantity)
    grid.fill_missing_hours()
    days = whole_days(grid, registers or sparse)

    # Rows that name no customer have no readings.
    named = [index for index, meter in enumerate(meters.each) if meter.customer or not options.by]
    kept = np.ix_(named, np.flatnonzero(days.kept).tolist())
    values = _converted(grid.values.reshape(len(meters.each), -1, grid.periods)[kept], unit, grid.step)
    failed = np.zeros(values.shape, bool)
    if not prices and (marked := failed_readings(readings, numbers)).any():
        values[failed := grid.laid_out(marked)[kept]] = np.nan
    notices = [*about_unit, *about_flow, *about_numbers, *readings.notices, *meters.notices]
    notices += [*placement.notices, *days.notices, *about_times(readings.timeline)]
    notices += () if registers or sparse else about_zeros(days.dates, np.nansum(values, axis=0))
    return Export(
        dates=days.dates,
        meters=[meters.each[index] for index in named],
        names=meters.names,
        titles=readings.frame.titles,
        values=values,
        failed=np.asarray(failed.any(axis=2)),
        multipliers=grid.laid_out(factors).max(axis=2)[kept] if multipliers else np.ones(values.shape[:2]),
        called_registers=_are_called_registers(wording, frame.titles),
        unit=unit.standard,
        skipped=days.skipped,
        notices=notices,
        understood=Understanding(
            format=frame.sheet.format,
            sheet=frame.sheet.name,
            layout=readings.layout,
            column=readings.columns[0].name if len(readings.columns) == 1 else None,
            time_columns=readings.timeline.names,
            quantity=unit.quantity,
            unit=unit.spelling,
            period_minutes=period_minutes,
            stamps=placement.labelling,
            date_order=readings.timeline.date_order,
            where=as_conditions(chosen),
            by=frame.key.name if frame.key else options.by and BY_COLUMNS,
            multiplier=multipliers,
            other_columns=readings.other_columns,
        ),
    )


def _chosen_frame(sheets: list[Sheet], options: ImportOptions) -> Frame:
    if options.sheet:
        names = [sheet.name for sheet in sheets if sheet.name]
        index = headers.find_name(options.sheet, names, "sheet", _("sheet"))
        sheets = [sheet for sheet in sheets if sheet.name == names[index]]
    frames = [frame for frame in map(find_frame, sheets) if frame]
    # A cover or a page of notes has too few numbers for a day.
    frames = [frame for frame in frames if _has_numbers(frame, min(PERIODS_A_DAY))] or [
        frame for frame in frames if _has_numbers(frame, 1)
    ][:1]
    if options.column and len(frames) > 1:
        wanted = headers.words(options.column)
        frames = [
            frame for frame in frames if any(wanted in headers.words(each.name) for each in frame.columns)
        ] or frames
    if not frames:
        detail = _("It is empty, or has no rows of numbers. Give a table, or JSON with no text around it.")
        raise invalid("file", detail)
    if len(frames) > 1:
        names = [frame.sheet.name or "" for frame in frames]
        raise invalid(
            "sheet", _("Several sheets hold tables: {names}. Name one.", names=headers.listed(names)), names
        )
    return frames[0]


def _are_called_registers(wording: Wording, titles: list[str]) -> bool:
    """Values with no header are named by the title, whose 累计 may as well be the month's sum."""
    title = "" if wording.header or not titles else re.sub("累[计积]|(?i:cumul)", "", titles[0])
    return any(map(headers.names_register, [wording.header, *wording.labels, title]))


def _has_numbers(frame: Frame, least: int) -> bool:
    counts = accumulate(len(column.sample) for column in frame.columns if column.numeric)
    return any(count >= least for count in counts)


def _numbers(readings: Readings, options: ImportOptions) -> tuple[Floats, list[Notice]]:
    neighbours = (cell for column in readings.labels() if column.numeric for cell in column.sample)
    return read_numbers(readings.cells(), neighbours, _decimal_custom(readings.frame), options.decimal)


def _decimal_custom(frame: Frame) -> DecimalMark | None:
    """Excel separates by semicolons just where it writes decimal commas, and East Asia has none."""
    if frame.sheet.delimiter == ";":
        return "comma"
    return "point" if language_of(frame) or frame.sheet.delimiter == "," else None


def _converted(values: Floats, unit: Unit, period_minutes: int) -> Floats:
    # Dividing by 1,000 gives the nearest float, and multiplying by 0.001 does not.
    values = values * 10.0**unit.exponent if unit.exponent > 0 else values / 10.0**-unit.exponent
    return values / (60 // period_minutes) if unit.quantity == "power" else values
