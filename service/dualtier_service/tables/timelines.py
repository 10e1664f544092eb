"""Which columns say when each row is, and what they say."""

import re
from dataclasses import dataclass, replace
from statistics import mode

import numpy as np

from dualtier.findings import Notice
from dualtier.shapes import Indices
from dualtier_service.tables import headers
from dualtier_service.tables.cells import Cell, text_of
from dualtier_service.tables.dates import settle_dates
from dualtier_service.tables.frames import Column, Frame
from dualtier_service.tables.numbers import is_number
from dualtier_service.tables.schema import (
    DAY,
    PERIOD_MINUTES,
    DateOrder,
    ImportOptions,
    Labelling,
    refusal,
    some_of,
)
from dualtier_service.tables.stamps import (
    Stamp,
    numbered_minutes,
    period_number,
    read_serial,
    read_stamp,
    spelt_out,
)
from dualtier_service.tables.units import quantity_of

UNKNOWN = -1
_MOST_STAMPED = 20


@dataclass(frozen=True)
class Timeline:
    """A day and a time of day for each row. Either may be absent altogether, or `UNKNOWN` in a row."""

    columns: tuple[Column, ...] = ()
    days: Indices | None = None  # ordinals
    minutes: Indices | None = None
    labelling: Labelling | None = None  # if the columns show it
    date_order: DateOrder | None = None
    intervals: bool = False
    utc: bool = False

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def moments(self) -> Indices:
        """Minutes from the start of the calendar."""
        days, minutes = (0 if part is None else part for part in (self.days, self.minutes))
        return np.where((days == UNKNOWN) | (minutes == UNKNOWN), UNKNOWN, days * DAY + minutes)


def stamped_columns(frame: Frame, columns: list[Column], options: ImportOptions) -> list[Timeline]:
    """Those of the columns that hold dates, times or both."""
    if parts := _year_month_day(columns):
        columns = [*columns, parts]
    stamped = [column for column in columns if _holds_stamps(frame, column)]
    if len(stamped) > _MOST_STAMPED:
        raise refusal("file", f"It has {len(stamped)} columns of dates or times. Keep those of one series.")
    local = [each for each in stamped if options.time_column or not headers.names_other_clock(each.header)]
    timelines = [read_timeline(column, options) for column in local]
    if all(each.days is None for each in timelines):
        timelines += [read_timeline(column, options) for column in stamped if column not in local]
    return timelines


def read_timeline(column: Column, options: ImportOptions) -> Timeline:
    by_cell = {cell: _stamp(cell) for cell in dict.fromkeys(column.cells)}
    stamps = {cell: stamp for cell, stamp in by_cell.items() if stamp}
    written = dict.fromkeys(stamp.date for stamp in stamps.values() if stamp.date)
    ordinals, order = settle_dates(written, options.date_order)
    dated = sum(bool(stamp.date) for stamp in stamps.values()) > len(stamps) / 2
    days = {cell: ordinals[stamp.date] for cell, stamp in stamps.items() if stamp.date}
    minutes = {cell: stamp.minute or 0 for cell, stamp in stamps.items()}  # Excel leaves out 00:00
    intervals = any(stamp.interval for stamp in stamps.values())
    timed = len(set(minutes.values())) > 1
    return Timeline(
        (column,),
        np.array([days.get(cell, UNKNOWN) for cell in column.cells]) if dated else None,
        np.array([minutes.get(cell, UNKNOWN) for cell in column.cells]) if timed else None,
        "start" if intervals else headers.labelling_named(column.header),
        order,
        intervals,
        timed and all(stamp.utc for stamp in stamps.values()),
    )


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
        and (_named_as_time(column) or not (clocks or complete or _may_be_values(frame, column)))
    ]
    for day in dates or [Timeline()]:
        for clock in [*clocks, *filter(None, (_numbered(column, day) for column in numbered))]:
            complete.append(_joined(day, clock))
    return complete


def best_timeline(
    frame: Frame, timelines: list[Timeline], options: ImportOptions
) -> tuple[Timeline, list[Notice]]:
    """The one that tells most rows apart. Those that do about as well must agree with it."""
    if options.time_column:
        named = frame.column(options.time_column, "time_column")
        if not (timelines := [each for each in timelines if named in each.columns]):
            raise refusal("time_column", f"{headers.listed([named.name])} holds no dates or times to go by.")
    timelines = [each for each in timelines if each.days is not None] or timelines
    distinct = [len(np.setdiff1d(each.moments(), [UNKNOWN])) for each in timelines]
    ranked = sorted(zip(distinct, timelines, strict=True), key=lambda pair: -pair[0])
    best, *rivals = (each for count, each in ranked if count >= 0.9 * max(distinct))
    notices = []
    for rival in rivals:
        known = (rival.moments() != UNKNOWN) & (best.moments() != UNKNOWN)
        gaps = rival.moments() - best.moments()
        gap = int(np.median(gaps[known])) if known.any() else 0
        both = f"{headers.listed(best.names)} and by {headers.listed(rival.names)}"
        if abs(gap) in PERIOD_MINUTES and abs(gap) == usual_step(best.moments()):  # a start and an end
            best = replace(best if gap > 0 else rival, labelling="start", intervals=True)
        elif gap or np.mean(known & (gaps != 0)) > 0.1:
            raise refusal("time_column", f"The rows' times differ by {both}. Name the column to go by.")
        elif (rows := np.flatnonzero(known & (gaps != 0) & (best.minutes != 0) & (rival.minutes != 0))).size:
            places = some_of(map(frame.place, rows.tolist()))
            message = f"The time differs by {both} on {places}. The former is used."
            notices.append(Notice(code="times_disagree", message=message))
        if not gap:
            best = replace(best, labelling=best.labelling or rival.labelling)
    return best, notices


def usual_step(moments: Indices) -> int:
    """The commonest gap between times, in minutes. 0 if there is but one time."""
    gaps, counts = np.unique(np.diff(np.unique(moments[moments != UNKNOWN])), return_counts=True)
    return int(gaps[counts.argmax()]) if gaps.size else 0


def _holds_stamps(frame: Frame, column: Column) -> bool:
    if column.numeric and not _named_as_time(column):
        # Loads can look like Excel's serial numbers, but do not come first and lie a day or less apart.
        if column is not frame.columns[0] or _may_be_values(frame, column):
            return False
        serials = np.unique([read_serial(cell) for cell in column.cells[:2000] if is_number(cell)])
        if serials.size < 2 or not (serials[0] > 1 and np.median(np.diff(serials)) <= 1):
            return False
    return sum(bool(_stamp(cell)) for cell in column.sample) >= len(column.sample) / 2 > 0


def _stamp(cell: Cell) -> Stamp | None:
    return read_stamp(cell) or read_stamp(spelt_out(cell))


def _named_as_time(column: Column) -> bool:
    return headers.names_time(column.header) and not quantity_of(column.header)


def _may_be_values(frame: Frame, column: Column) -> bool:
    last_of_numbers = not any(each.numeric for each in frame.columns[frame.columns.index(column) + 1 :])
    return column.numeric and (last_of_numbers or bool(quantity_of(column.header)))


def _year_month_day(columns: list[Column]) -> Column | None:
    parts = [
        next((each for each in columns if re.fullmatch(names, headers.words(each.header))), None)
        for names in ("year|jahr|年份?", "month|monat|月份?", "day|tag|日")
    ]
    if len(found := [part for part in parts if part]) < len(parts):
        return None
    name = " ".join(part.name for part in found)
    rows = zip(*(part.cells for part in found), strict=True)
    return Column(name, name, ["-".join(map(text_of, row)) for row in rows])


def _numbered(column: Column, day: Timeline) -> Timeline | None:
    if sum(period_number(cell) is not None for cell in column.sample) < 0.8 * len(column.sample):
        return None
    by_cell = {cell: period_number(cell) for cell in set(column.cells)}
    numbers = [by_cell[cell] for cell in column.cells]
    highest: dict[int, int] = {}
    for ordinal, number in zip([0] * len(numbers) if day.days is None else day.days, numbers, strict=True):
        highest[ordinal] = max(highest.get(ordinal, 0), number or 0)
    present = {number for number in by_cell.values() if number is not None}
    tops = sorted(highest.values(), reverse=True) or [0]
    # The highest number of all may be that of a 25-hour day, and the commonest that of an unfinished one.
    if not (minutes := numbered_minutes(present, tops[0]) or numbered_minutes(present, mode(tops))):
        return None
    times = np.array([UNKNOWN if number is None else minutes[number] for number in numbers])
    return Timeline((column,), minutes=times, labelling=None if 0 in present else "end")


def _joined(day: Timeline, clock: Timeline) -> Timeline:
    days, minutes = day.days, clock.minutes
    if days is not None and minutes is not None:
        # A date in a merged cell stands in its first row only, and holds while the time goes forward.
        days = days.copy()
        for row in (row for row, cell in enumerate(day.columns[0].cells) if cell == "" and row):
            if (minutes[row] or DAY) > minutes[row - 1]:
                days[row] = days[row - 1]
    return replace(clock, columns=day.columns + clock.columns, days=days, date_order=day.date_order)
