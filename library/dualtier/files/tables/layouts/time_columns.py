"""Which columns say when each row is."""

import re
from collections.abc import Iterator
from dataclasses import replace
from statistics import mode

import numpy as np

from dualtier.documents.messages import _
from dualtier.documents.shapes import Indices
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.layouts.timelines import UNKNOWN, Timeline, distinct_moments, read_timeline
from dualtier.files.tables.schema import (
    DAY,
    PERIODS_A_DAY,
    ImportOptions,
    invalid,
)
from dualtier.files.tables.times.stamps import (
    numbered_minutes,
    period_number,
    read_serial,
    read_stamp_or_serial,
)
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.coded import Cells
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import quantity_of

_MOST_STAMPED = 20
_DAY_OF_MONTH = "day( of month)?|dd|tag|dia|日"
_PARTS = {
    "{}-{}-{}": ("year|yyyy|yr|jahr|年份?", "month|mm|monat|月份?", _DAY_OF_MONTH),
    "{}-{:0>2}": ("year ?month|mes referencia|年月", _DAY_OF_MONTH),
    "{}:{:0>2}": ("hour|stunde|小?时", "minute|分钟?"),
}


def stamped_columns(frame: Frame, options: ImportOptions) -> list[Timeline]:
    """The columns that hold dates, times or both."""
    columns = [*frame.columns, *_assembled(frame.columns)]
    stamped = [column for column in columns if _holds_stamps(frame, column)]
    if len(stamped) > _MOST_STAMPED:
        raise invalid(
            "file",
            _("It has {count} columns of dates or times. Keep those of one series.", count=len(stamped)),
        )
    local = [each for each in stamped if options.time_column or not headers.names_other_clock(each.header)]
    timelines = [read_timeline(column, frame, options) for column in local]
    if all(each.days is None for each in timelines):
        timelines += [read_timeline(column, frame, options) for column in stamped if column not in local]
    return timelines


def row_times(frame: Frame, stamped: list[Timeline], options: ImportOptions) -> list[Timeline]:
    """Every way to give each row a time: a timestamp, or a time or a period number with any date."""
    dates = [each for each in stamped if each.days is not None and each.minutes is None]
    clocks = [each for each in stamped if each.days is None and each.minutes is not None]
    complete = [each for each in stamped if each.days is not None and each.minutes is not None]
    taken = {column for each in stamped for column in each.columns}
    numbered = [
        column
        for column in frame.columns
        if column not in taken
        and not headers.names_customer(column.header)
        and (_named_as_time(column) or not (clocks or complete or _may_be_values(frame, column)))
    ]
    parts = [column for column in frame.columns if column not in taken and numbers_periods(column)]
    for day in dates or [Timeline()]:
        for clock in [*clocks, *filter(None, (_numbered(column, day) for column in numbered))]:
            complete.append(hours := _joined(day, clock))
            complete += filter(None, (_within_hours(hours, column) for column in parts))
    return complete


def numbers_periods(column: Column) -> bool:
    """Whether its name and its cells are those of periods, which are never separate series."""
    named = _named_as_time(column) or headers.names_part_of_hour(column.header)
    return named and sum(period_number(cell) is not None for cell in column.sample) > 0.8 * len(column.sample)


def counts_through_the_day(column: Column) -> bool:
    """Neither the days of a month do, nor a count of each day's readings (点数)."""
    if not numbers_periods(column) or re.fullmatch(_DAY_OF_MONTH, headers.words(column.header)):
        return False
    return bool(np.bincount(column.labels.codes).max() <= len(column.cells) / 12)


def _holds_stamps(frame: Frame, column: Column) -> bool:
    if headers.names_customer(column.header):  # an id can look like a serial number or Unix time
        return False
    if column.numeric and not _named_as_time(column):
        # Loads can look like Excel's serial numbers, but do not come first and lie a day or less apart.
        if column is not frame.columns[0] or _may_be_values(frame, column):
            return False
        serials = np.unique([read_serial(cell) for cell in column.cells[:2000] if is_number(cell)])
        if serials.size < 2 or not (serials[0] > 1 and np.median(np.diff(serials)) <= 1):
            return False
    # Among whole numbers, 0 and 1 count periods and are not Excel's times of day.
    if all(len(text) < 3 and text.isdecimal() for text in map(text_of, column.cells.distinct[0][1:])):
        return False
    return sum(bool(read_stamp_or_serial(cell)) for cell in column.sample) >= len(column.sample) / 2 > 0


def _named_as_time(column: Column) -> bool:
    return headers.names_time(column.header) and not quantity_of(column.header)


def _may_be_values(frame: Frame, column: Column) -> bool:
    last_of_numbers = not any(each.numeric for each in frame.columns[frame.columns.index(column) + 1 :])
    return column.numeric and (last_of_numbers or bool(quantity_of(column.header)))


def _assembled(columns: list[Column]) -> Iterator[Column]:
    """A date or a time whose parts have a column each."""
    for spelling, names in _PARTS.items():
        found = (
            next((each for each in columns if re.fullmatch(name, headers.words(each.header))), None)
            for name in names
        )
        if len(parts := [*filter(None, found)]) == len(names):
            name, rows = (
                " ".join(part.name for part in parts),
                zip(*(part.cells for part in parts), strict=True),
            )
            yield Column(name, name, Cells.of(spelling.format(*map(text_of, row)) for row in rows))


def _numbered(column: Column, day: Timeline) -> Timeline | None:
    if sum(period_number(cell) is not None for cell in column.sample) < 0.8 * len(column.sample):
        return None
    numbers = _period_numbers(column)
    _days, of_row = np.unique(np.zeros_like(numbers) if day.days is None else day.days, return_inverse=True)
    highest = np.zeros(of_row.max() + 1, np.int64)
    np.maximum.at(highest, of_row, numbers)
    present = set(np.flatnonzero(np.bincount(numbers[numbers != UNKNOWN])).tolist())
    tops = sorted(highest.tolist(), reverse=True)
    # The highest number of all may be that of a 25-hour day, and the commonest that of an unfinished one.
    usual = [top for top in (*tops[:1], mode(tops)) if numbered_minutes(present, top)]
    if not usual or not (minutes := numbered_minutes(present, usual[0])):
        return None
    times = np.array([*(minutes.get(number, UNKNOWN) for number in range(max(present) + 1)), UNKNOWN])[
        numbers
    ]
    if usual[0] < 2300:
        times = np.where(
            times == UNKNOWN,
            UNKNOWN,
            times * period_spans(highest + (0 in present), usual[0] + (0 in present))[of_row],
        )
    if 0 in present:
        return Timeline((column,), minutes=times)
    return Timeline((column,), minutes=times, labelling="end", intervals=True)


def _period_numbers(column: Column) -> Indices:
    names, codes = column.labels
    return np.array([UNKNOWN if (number := period_number(name)) is None else number for name in names])[codes]


def period_spans(counts: Indices, most: int) -> Indices:
    """How many times as long each day's periods are, where days count to 24 and later to 96."""
    spans = np.ones_like(counts)
    full = np.flatnonzero(counts >= 0.9 * most)
    for periods in (each for each in PERIODS_A_DAY if each < most and most % each == 0):
        shorter = np.flatnonzero(counts == periods)
        later = shorter[shorter > full[-1]]
        spans[shorter[shorter < full[0]]] = most // periods
        if len(later) > 1:  # a single last day is more likely unfinished
            spans[later] = most // periods
    return spans


def _within_hours(hours: Timeline, column: Column) -> Timeline | None:
    """Hours from 0 or from 1, cut by a column that numbers the parts of each, as 1 to 4 do its quarters."""
    assert hours.minutes is not None
    part = _period_numbers(column)
    parts = np.unique(part[part != UNKNOWN]).tolist()
    if len(parts) not in (2, 4, 12) or parts[0] > 1 or parts[-1] - parts[0] >= len(parts):
        return None
    times = set(distinct_moments(hours.minutes).tolist()) - {UNKNOWN}
    from_one = DAY in times and 0 not in times
    # Rows that run from 01:00 to 00:00, or the reverse, may have 00:00 as their last hour.
    outermost = {int(hours.minutes[0]), int(hours.minutes[-1])}
    from_zero = 0 in outermost and 60 not in outermost and DAY not in times and hours.labelling != "end"
    if any(minute % 60 for minute in times) or not (from_one or from_zero):
        return None
    ends = hours.minutes - 60 * from_one + (part - parts[0] + 1) * (60 // len(parts))
    minutes = np.where((part == UNKNOWN) | (hours.minutes == UNKNOWN), UNKNOWN, ends)
    finer = replace(hours, columns=(*hours.columns, column), minutes=minutes, labelling="end", intervals=True)
    # The quarters of a year tell no rows apart.
    return (
        finer
        if len(distinct_moments(finer.moments())) > 1.5 * len(distinct_moments(hours.moments()))
        else None
    )


def _joined(day: Timeline, clock: Timeline) -> Timeline:
    days, minutes = day.days, clock.minutes
    if days is not None and minutes is not None:
        # A date in a merged cell stands in its first row only, and holds while the time goes forward.
        days = days.copy()
        for row in 1 + np.flatnonzero(~day.columns[0].cells.filled[1:]):
            if (minutes[row] or DAY) > minutes[row - 1]:
                days[row] = days[row - 1]
    return replace(
        clock, columns=day.columns + clock.columns, days=days, date_order=day.date_order, notices=day.notices
    )
