"""A file in, a table out."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.files.tables.days.assembling import by_customer, whole_days
from dualtier.files.tables.days.grid import Grid
from dualtier.files.tables.days.placing import place
from dualtier.files.tables.formats.sheets import read_sheets
from dualtier.files.tables.layouts.choosing import as_conditions, chosen_rows, with_customers
from dualtier.files.tables.layouts.frames import Frame, check_one_header, find_frame
from dualtier.files.tables.layouts.readings import Readings, read_layout
from dualtier.files.tables.layouts.series_labels import tell_apart
from dualtier.files.tables.schema import (
    BY_COLUMNS,
    PERIODS_A_DAY,
    DecimalMark,
    ImportOptions,
    Limits,
    Quantity,
    Table,
    Understanding,
    refusal,
    some_of,
)
from dualtier.files.tables.series import about_missing, resampled
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Sheet, text_of
from dualtier.files.tables.values.numbers import read_numbers, without_sentinels
from dualtier.files.tables.values.units import Unit, quantity_of, settle_unit, units_stated
from dualtier.shapes import DaysByPeriods

_MOST_LABELS = 20  # a column with more texts than this holds remarks or ids, and does not describe a series


def import_table(
    raw: bytes, options: ImportOptions, limits: Limits, expected: Quantity | None = None
) -> Table:
    """Read one series. `expected` is what the caller needs it for, if it knows: `price` or `energy`.

    Raises `InvalidInput`, pointing at `/file` or at the option that settles the doubt.
    """
    frame = _chosen_frame(read_sheets(raw, options, limits), options)
    check_one_header(frame)
    frame, chosen = chosen_rows(frame, options)
    frame, about_rows = with_customers(frame, options.by) if options.by else (frame, [])
    readings = read_layout(frame, options, expected or ("energy" if options.by else None))
    neighbours = (cell for column in readings.labels() if column.numeric for cell in column.sample)
    numbers, about_numbers = read_numbers(
        readings.cells(), neighbours, _decimal_custom(frame), options.decimal
    )
    captions = _captions(readings)
    prices = _may_be_prices(readings, captions, options, expected)
    meters = tell_apart(readings, numbers, chosen, prices)
    placement = place(readings, numbers, options.stamps)
    numbers = without_sentinels(numbers, prices)
    grid = Grid(readings, numbers, placement, meters, _clocks_change(readings, captions, options), limits)
    grid.merge_repeats(options.repeats)
    grid.fill_missing_hours()
    days = whole_days(grid)
    unit, about_unit = settle_unit(readings.header, captions, options, expected)
    values = _converted(days.values, unit, placement.step)
    series, missing = by_customer(meters.customers, values, days.dates) if options.by else (None, None)
    total = values[0] if series is None else np.sum(list(series.values()), axis=0)
    notices = [*about_unit, *about_numbers, *about_rows, *readings.notices, *meters.notices]
    notices += [*placement.notices, *days.notices, *about_missing(missing or [])]
    table = Table(
        dates=days.dates,
        values=total.tolist(),
        series={label: each.tolist() for label, each in series.items()} if series else None,
        missing=missing,
        unit=unit.standard,
        skipped=days.skipped,
        warnings=[*notices, *_suspicions(readings, days.dates, total, unit)],
        understood=Understanding(
            format=frame.sheet.format,
            sheet=frame.sheet.name,
            layout=readings.layout,
            column=readings.columns[0].name if len(readings.columns) == 1 else None,
            time_columns=readings.timeline.names,
            quantity=unit.quantity,
            unit=unit.spelling,
            period_minutes=placement.step,
            stamps=placement.labelling,
            date_order=readings.timeline.date_order,
            where=as_conditions(chosen),
            by=frame.key.name if frame.key else options.by and BY_COLUMNS,
            other_columns=readings.other_columns,
        ),
    )
    return resampled(table, options.periods or table.periods)


def _chosen_frame(sheets: list[Sheet], options: ImportOptions) -> Frame:
    if options.sheet:
        names = [sheet.name for sheet in sheets if sheet.name]
        index = headers.find_name(options.sheet, names, "sheet", _("sheet"))
        sheets = [sheet for sheet in sheets if sheet.name == names[index]]
    frames = [frame for frame in map(find_frame, sheets) if frame]
    # A cover or a page of notes has too few numbers for a day.
    frames = [frame for frame in frames if _size(frame) >= min(PERIODS_A_DAY)] or [*filter(_size, frames)][:1]
    if options.column and len(frames) > 1:
        wanted = headers.words(options.column)
        frames = [
            frame for frame in frames if any(wanted in headers.words(each.name) for each in frame.columns)
        ] or frames
    if not frames:
        raise refusal(
            "file", "It is empty, or has no rows of numbers. Give a table, or JSON with no text around it."
        )
    if len(frames) > 1:
        names = [frame.sheet.name or "" for frame in frames]
        raise refusal("sheet", f"Several sheets hold tables: {headers.listed(names)}. Name one.")
    return frames[0]


def _size(frame: Frame) -> int:
    return sum(len(column.sample) for column in frame.columns if column.numeric)


def _decimal_custom(frame: Frame) -> DecimalMark | None:
    """Excel separates by semicolons just where it writes decimal commas, and Chinese has none."""
    if frame.sheet.delimiter == ";":
        return "comma"
    return "point" if _in_chinese(frame) or frame.sheet.delimiter == "," else None


def _in_chinese(frame: Frame) -> bool:
    return any("一" <= character <= "鿿" for column in frame.columns for character in column.header)


def _may_be_prices(
    readings: Readings, captions: list[str], options: ImportOptions, expected: Quantity | None
) -> bool:
    known = options.quantity or quantity_of(options.unit or "") or quantity_of(readings.header) or expected
    return known == "price" if known else "price" in map(quantity_of, captions)


def _clocks_change(readings: Readings, captions: list[str], options: ImportOptions) -> bool:
    """They do not in UTC or in China, which is known by its currency, or else by its language."""
    if readings.timeline.utc:
        return False
    for texts in ([options.unit or ""], [readings.header], captions):
        if currencies := {unit.currency for text in texts for unit in units_stated(text) if unit} - {
            "currency"
        }:
            return not currencies & {"CNY", "HKD"}
    return not _in_chinese(readings.frame)


def _captions(readings: Readings) -> list[str]:
    """The words around the values that may state their unit."""
    captions = [*readings.frame.titles, *(column.header for column in readings.timeline.columns)]
    key = [readings.frame.key] if readings.frame.key else []
    for column in (each for each in [*readings.labels(), *key] if not headers.names_customer(each.header)):
        if not column.numeric and 0 < len(labels := dict.fromkeys(column.cells)) <= _MOST_LABELS:
            # In any other column, "W" is more likely west or Wednesday than watts.
            shortest = 1 if headers.names_unit(column.header) else 2
            captions += (text for text in map(text_of, labels) if len(text) >= shortest)
    if readings.layout != "row_per_interval":
        captions += [column.header for column in readings.labels() if not column.numeric]
    return [*captions, readings.frame.sheet.name or ""]


def _converted(values: DaysByPeriods, unit: Unit, period_minutes: int) -> DaysByPeriods:
    # Dividing by 1,000 gives the nearest float, and multiplying by 0.001 does not.
    values = values * 10.0**unit.exponent if unit.exponent > 0 else values / 10.0**-unit.exponent
    return values / (60 // period_minutes) if unit.quantity == "power" else values


def _sign_of_a_register(header: str, values: DaysByPeriods) -> str | None:
    steps = np.diff(values.ravel())
    if len(values) > 1 and (steps >= 0).all() and steps.any():
        return "The values never fall"
    # A register falls when it rolls over, is reset, or misses a reading.
    if np.mean(steps > 0) > 0.5 and np.mean(steps < 0) < 0.05:
        return "The values hardly ever fall"
    return "The values are called a register's readings" if headers.names_register(header) else None


def _suspicions(readings: Readings, dates: list[date], values: DaysByPeriods, unit: Unit) -> Iterator[Notice]:
    if (zeros := np.flatnonzero(~values.any(axis=1))).size:
        names = some_of((dates[day] if dates else f"day {day + 1}" for day in zeros), 30)
        message = f"Every value is zero on {names}, which is how some exports write a missing day."
        yield Notice(code="zero_day", message=message)
    if unit.quantity != "price" and (sign := _sign_of_a_register(readings.header, values)):
        message = f"{sign}. If they are a meter's running total, give their differences."
        yield Notice(code="running_total", message=message)
    timeline = readings.timeline
    if timeline.notices:
        yield from timeline.notices
    elif timeline.utc or any("utc" in headers.words(name).replace("utc+", "") for name in timeline.names):
        message = "The times are in UTC, so days start at midnight UTC. For local days, export local times."
        yield Notice(code="utc_times", message=message)
