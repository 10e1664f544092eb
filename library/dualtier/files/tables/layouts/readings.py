"""Every layout as the same thing: a list of cells, each with its day and its time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Notice
from dualtier.documents.wording import quoted
from dualtier.files.tables.layouts.columns import value_column
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.layouts.time_columns import row_times, stamped_columns
from dualtier.files.tables.layouts.timelines import (
    Timeline,
    best_timeline,
    read_timeline,
    usual_step,
)
from dualtier.files.tables.schema import (
    DAY,
    PERIOD_MINUTES,
    PERIODS_A_DAY,
    ImportOptions,
    Layout,
    Quantity,
    refusal,
)
from dualtier.files.tables.times.period_headers import period_headers
from dualtier.files.tables.times.stamps import read_stamp_or_serial
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.shapes import Indices


@dataclass(frozen=True)
class Readings:
    frame: Frame
    layout: Layout
    header: str  # the words that name the series, if any do
    columns: list[Column]  # those with the values, which are read row by row
    timeline: Timeline  # only its account of itself: the arrays below are by cell
    days: Indices  # ordinals; the row's own number if there are no dates
    minutes: Indices
    notices: list[Notice] = field(default_factory=list)

    @property
    def dated(self) -> bool:
        return self.timeline.days is not None

    def cells(self) -> Sequence[Cell]:
        if len(self.columns) == 1:
            return self.columns[0].cells
        return [cell for row in zip(*(column.cells for column in self.columns), strict=True) for cell in row]

    def row(self, index: int) -> int:
        return index // len(self.columns)

    def cell(self, index: int) -> Cell:
        return self.columns[index % len(self.columns)].cells[self.row(index)]

    def labels(self) -> list[Column]:
        """The columns that hold neither the values nor their times."""
        used = {*self.columns, *self.timeline.columns}
        return [column for column in self.frame.columns if column not in used]


def read_layout(frame: Frame, options: ImportOptions, expected: Quantity | None) -> Readings:
    stamped = stamped_columns(frame, options)
    series = period_headers([column.header for column in frame.columns])
    # Beside a column of times, "meter 1" to "meter 24" are not hours.
    if series and not any(_runs_through_the_day(each, stamped) for each in stamped):
        names = list(series)
        if options.column and len(names) > 1:
            names = [names[headers.find_name(options.column, names, "column", "series")]]
        elif len(names) > 1:
            raise refusal("column", f"Each row has several series: {headers.listed(names)}. Name one.")
        elif options.column and headers.words(options.column) not in headers.words(names[0]):
            detail = "The file has a column for each period, so none is to be chosen."
            raise refusal("column", f"{detail} To choose among its rows, use the option `where`.")
        minutes, intervals = series[names[0]]
        return _row_per_day(frame, stamped, options, names[0], minutes, intervals)

    if timelines := row_times(frame, stamped, options):
        timeline, notices = best_timeline(frame, timelines, options)
        times = {column for each in [*stamped, *timelines] for column in each.columns}
        others = [column for column in frame.columns if column not in times]
        return replace(_row_per_interval(frame, timeline, others, options, expected), notices=notices)

    dates = {column for each in stamped for column in each.columns}
    numeric = [index for index, each in enumerate(frame.columns) if each.numeric and each not in dates]
    if len(numeric) in PERIODS_A_DAY and not any(frame.columns[index].header for index in numeric[1:]):
        minutes = dict(zip(numeric, range(0, DAY, DAY // len(numeric)), strict=True))
        return _row_per_day(frame, stamped, options, "", minutes, intervals=True)
    return _curve(frame, stamped, options, expected)


def _runs_through_the_day(timeline: Timeline, stamped: list[Timeline]) -> bool:
    if timeline.minutes is None:
        return False
    # The times of each day's peak may be a period apart, but not once they have their dates.
    dates = (each.days for each in [timeline, *stamped] if each.days is not None)
    return usual_step(replace(timeline, days=next(dates, None)).moments()) in PERIOD_MINUTES


def _row_per_day(
    frame: Frame,
    stamped: list[Timeline],
    options: ImportOptions,
    header: str,
    minutes: dict[int, int],
    intervals: bool,
) -> Readings:
    others = [column for index, column in enumerate(frame.columns) if index not in minutes]
    timeline, notices = Timeline(), list[Notice]()
    if dates := [each for each in stamped if each.days is not None]:
        timeline, notices = best_timeline(frame, [replace(each, minutes=None) for each in dates], options)
    elif len(frame.lines) > 1 and (labels := [column for column in others if column.sample]):
        raise _no_dates(labels[0])
    days = np.arange(len(frame.lines)) if timeline.days is None else timeline.days
    return Readings(
        frame,
        "row_per_day" if dates or len(days) > 1 else "curve",
        header,
        [frame.columns[index] for index in minutes],
        replace(timeline, labelling="start" if intervals else None, intervals=intervals, utc=False),
        np.repeat(days, len(minutes)),
        np.tile(list(minutes.values()), len(days)),
        notices,
    )


def _row_per_interval(
    frame: Frame, timeline: Timeline, others: list[Column], options: ImportOptions, expected: Quantity | None
) -> Readings:
    days, minutes = timeline.days, timeline.minutes
    assert minutes is not None
    if days is None and not options.column and (by_day := [*filter(_is_a_day, others)]):
        dates = read_timeline(Column("", "", [column.header for column in by_day]), options)
        assert dates.days is not None
        timeline = replace(timeline, days=dates.days, date_order=dates.date_order, notices=dates.notices)
        days, minutes = np.meshgrid(dates.days, minutes)
        return Readings(frame, "column_per_day", "", by_day, timeline, days.ravel(), minutes.ravel())
    column = value_column(frame, others, options, expected)
    if days is not None:
        return Readings(frame, "row_per_interval", column.header, [column], timeline, days, minutes)
    if len(minutes) > 1.5 * len(set(minutes)) and len(others) > 1 and not options.repeats:
        raise _no_dates(next(each for each in others if each is not column))
    return Readings(frame, "curve", column.header, [column], timeline, np.zeros_like(minutes), minutes)


def _is_a_day(column: Column) -> bool:
    stamp = read_stamp_or_serial(column.header)
    return bool(stamp and stamp.date)


def _curve(
    frame: Frame, stamped: list[Timeline], options: ImportOptions, expected: Quantity | None
) -> Readings:
    """One day's values in order, with nothing to say when they are."""
    if stamped:
        detail = f"{quoted(stamped[0].names[0])} has dates, but no column has times or the periods of a day."
        raise refusal("file", f"{detail} Give a value for every 5, 15, 30 or 60 minutes.")
    rows = zip(*(column.cells for column in frame.columns), strict=True)
    frame = frame.only([not any(headers.names_total(text_of(cell)) for cell in row) for row in rows])
    column = value_column(frame, frame.columns, options, expected)
    if (count := len(column.cells)) not in PERIODS_A_DAY:
        detail = f"It has {count:,} rows of values and no column of times that can be read."
        raise refusal("file", f"{detail} Give times such as 2026-03-01 00:15, or 24, 48, 96 or 288 values.")
    timeline, minutes = Timeline(labelling="start", intervals=True), np.arange(0, DAY, DAY // count)
    return Readings(frame, "curve", column.header, [column], timeline, np.zeros_like(minutes), minutes)


def _no_dates(column: Column) -> InvalidInput:
    example = f"{quoted(column.name)} has {quoted(column.sample[0] if column.sample else '')}"
    detail = f"It has rows for several days or series, but no dates that can be read: {example}."
    return refusal("file", f"{detail} Write dates as 2026-03-01, or choose rows with the option `where`.")
