"""Every layout as the same thing: a list of cells, each with its day and its time."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences
from dualtier.documents.shapes import Floats, Indices
from dualtier.files.tables.layouts.columns import customer_columns, customer_named, value_column
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.layouts.selection import holds_labels
from dualtier.files.tables.layouts.time_columns import (
    counts_through_the_day,
    period_spans,
    row_times,
    stamped_columns,
)
from dualtier.files.tables.layouts.timelines import (
    UNKNOWN,
    Timeline,
    best_timeline,
    read_timeline,
    titled_day,
    usual_step,
)
from dualtier.files.tables.schema import (
    DAY,
    PERIOD_MINUTES,
    PERIODS_A_DAY,
    ImportOptions,
    Layout,
    Quantity,
    invalid,
)
from dualtier.files.tables.times.period_headers import period_headers
from dualtier.files.tables.times.stamps import read_stamp_or_serial
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.coded import Cells
from dualtier.files.tables.values.units import quantity_of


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
    other_columns: list[str] = field(default_factory=list)  # what else the option `column` could name
    customers: list[str] = field(default_factory=list)  # of each of the columns, if each is one's

    @property
    def dated(self) -> bool:
        return self.timeline.days is not None

    @property
    def timed(self) -> NDArray[np.bool_]:
        return np.asarray((self.days != UNKNOWN) & (self.minutes != UNKNOWN))

    def cells(self) -> Cells:
        return Cells.row_by_row([column.cells for column in self.columns])

    def row(self, index: int) -> int:
        return index // len(self.columns)

    def cell(self, index: int) -> Cell:
        return self.columns[index % len(self.columns)].cells[self.row(index)]

    def rows_read(self, numbers: Floats) -> NDArray[np.bool_]:
        """Which rows have a time and a value."""
        return np.asarray((self.timed & ~np.isnan(numbers)).reshape(-1, len(self.columns)).any(axis=1))

    def labels(self) -> list[Column]:
        """The columns that hold neither the values nor their times."""
        used = {*self.columns, *self.timeline.columns}
        return [column for column in self.frame.columns if column not in used]


def read_layout(frame: Frame, options: ImportOptions, expected: Quantity | None) -> Readings:
    readings = _in_any_layout(frame, options, expected)
    if readings.dated or readings.days.any() or not (day := titled_day(frame, readings.header, options)):
        return readings
    assert day.days is not None
    timeline = replace(readings.timeline, days=day.days, date_order=day.date_order)
    notices = [*readings.notices, *day.notices]
    return replace(readings, timeline=timeline, days=readings.days + day.days, notices=notices)


def _in_any_layout(frame: Frame, options: ImportOptions, expected: Quantity | None) -> Readings:
    stamped = stamped_columns(frame, options)
    series = period_headers([column.header for column in frame.columns])
    by_columns = bool(options.by) and not frame.key
    # Beside a column of times, "meter 1" to "meter 24" are not hours.
    timed = any(_runs_through_the_day(each, stamped) for each in stamped)
    if (
        series
        and not timed
        and not (_names_customers(series) and any(map(counts_through_the_day, frame.columns)))
    ):
        if by_columns:
            raise _no_customer_columns(frame)
        name = _chosen_series(list(series), options.column)
        readings = _row_per_day(frame, stamped, options, name, *series[name])
        return replace(readings, other_columns=[each for each in series if each != name])

    if timelines := row_times(frame, stamped, options):
        timeline, notices = best_timeline(frame, timelines, options)
        times = {column for each in [*stamped, *timelines] for column in each.columns}
        others = [column for column in frame.columns if column not in times]
        readings = _row_per_interval(frame, timeline, others, options, expected)
        return replace(readings, notices=[*notices, *readings.notices])

    dates = {column for each in stamped for column in each.columns}
    numeric = [index for index, each in enumerate(frame.columns) if each.numeric and each not in dates]
    if len(numeric) in PERIODS_A_DAY and not any(frame.columns[index].header for index in numeric[1:]):
        if by_columns:
            raise _no_customer_columns(frame)
        minutes = dict(zip(numeric, range(0, DAY, DAY // len(numeric)), strict=True))
        return _row_per_day(frame, stamped, options, "", minutes, intervals=True)
    return _curve(frame, stamped, options, expected)


def _names_customers(series: Iterable[str]) -> bool:
    return any(not name or not headers.names_time(name) for name in series)


def _chosen_series(names: list[str], column: str | None) -> str:
    if len(names) > 1 and column:
        return names[headers.find_name(column, names, "column", _("series"))]
    if len(names) > 1:
        raise invalid(
            "column", _("Each row has several series: {names}. Name one.", names=headers.listed(names)), names
        )
    if column and headers.words(column) not in headers.words(names[0]):
        detail = _(
            "The file has a column for each period, so none is to be chosen. "
            "To choose among its rows, use the option `where`."
        )
        raise invalid("column", detail)
    return names[0]


def _no_customer_columns(frame: Frame) -> InvalidInput:
    names = [column.name for column in frame.columns if holds_labels(column)]
    if not names:
        return invalid(
            "by", _("No column names customers, so the file holds one series. Leave this option out.")
        )
    detail = _(
        "The columns are times, not customers. Name the column of customers: {names}.",
        names=headers.listed(names),
    )
    return invalid("by", detail, names)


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
    one_day = frame.key or any(map(_names_series, others))
    if (
        not dates
        and len(frame.lines) > 1
        and not one_day
        and (labels := [each for each in others if each.sample])
    ):
        raise _no_dates(labels[0])
    undated = np.zeros(len(frame.lines), np.int64) if one_day else np.arange(len(frame.lines))
    days = undated if timeline.days is None else timeline.days
    columns = [frame.columns[index] for index in minutes]
    times = np.tile(list(minutes.values()), (len(days), 1))
    if intervals and timeline.days is not None and not frame.key and ":" not in columns[0].header:
        times = _stretched(times, columns, days)
    return Readings(
        frame,
        "row_per_day" if dates or days.any() else "curve",
        header,
        columns,
        replace(timeline, labelling="start" if intervals else None, intervals=intervals, utc=False),
        np.repeat(days, len(minutes)),
        times.ravel(),
        notices,
    )


def _stretched(times: Indices, columns: list[Column], days: Indices) -> Indices:
    """Under numbered columns, the days from before periods became shorter fill only the first 24 or 48."""
    filled = np.column_stack([each.cells.filled for each in columns])
    counts = filled.sum(axis=1)
    counts[counts != filled.cumprod(axis=1).sum(axis=1)] = 0  # days with a gap
    if counts.max() < len(columns):
        return times
    order, spans = np.argsort(days, kind="stable"), np.ones_like(days)
    spans[order] = period_spans(counts[order], len(columns))
    return np.where((spans[:, None] > 1) & ~filled, UNKNOWN, times * spans[:, None])


def _row_per_interval(
    frame: Frame, timeline: Timeline, others: list[Column], options: ImportOptions, expected: Quantity | None
) -> Readings:
    days, minutes = timeline.days, timeline.minutes
    assert minutes is not None
    if days is None and not options.column and (by_day := [*filter(_is_a_day, others)]):
        if options.by and not frame.key:
            raise _no_customer_columns(frame)
        dates = read_timeline(Column("", "", Cells.of(column.header for column in by_day)), frame, options)
        assert dates.days is not None
        timeline = replace(timeline, days=dates.days, date_order=dates.date_order, notices=dates.notices)
        days, minutes = np.meshgrid(dates.days, minutes)
        return Readings(frame, "column_per_day", "", by_day, timeline, days.ravel(), minutes.ravel())
    readings = _in_columns(frame, timeline, minutes, others, options, expected)
    if days is not None or options.repeats or frame.key or len(minutes) <= 1.5 * len(np.unique(minutes)):
        return readings
    labels = [each for each in others if each not in readings.columns]
    if labels and not any(map(_names_series, labels)):
        raise _no_dates(labels[0])
    return readings


def _in_columns(
    frame: Frame,
    timeline: Timeline,
    minutes: Indices,
    candidates: list[Column],
    options: ImportOptions,
    expected: Quantity | None,
) -> Readings:
    """Rows with a time each, and one column of values or one for each customer."""
    layout: Layout = "curve" if timeline.days is None else "row_per_interval"
    days = np.zeros_like(minutes) if timeline.days is None else timeline.days
    if frame.key or not options.by:
        column, others = value_column(frame, candidates, options, expected)
        return Readings(frame, layout, column.header, [column], timeline, days, minutes, other_columns=others)
    columns, notices = customer_columns(candidates, options)
    named = {quantity_of(each.header) for each in columns}
    header = columns[0].header if len(named) == 1 and None not in named else ""
    days, minutes = np.repeat(days, len(columns)), np.repeat(minutes, len(columns))
    customers = [*map(customer_named, columns)]
    return Readings(frame, layout, header, columns, timeline, days, minutes, notices, customers=customers)


def _names_series(column: Column) -> bool:
    """Whether rows with no dates are told apart by this column, and so are not different days."""
    named = headers.names_customer(column.header) or headers.names_kind(column.header)
    return named and len(column.labels.names) > 1


def _is_a_day(column: Column) -> bool:
    stamp = read_stamp_or_serial(column.header)
    return bool(stamp and stamp.date)


def _curve(
    frame: Frame, stamped: list[Timeline], options: ImportOptions, expected: Quantity | None
) -> Readings:
    """One day's values in order, with nothing to say when they are."""
    if stamped:
        detail = _(
            "{column} has dates, but no column has times or the periods of a day. "
            "Give a value for every 5, 15, 30 or 60 minutes.",
            column=quoted(stamped[0].names[0]),
        )
        raise invalid("file", sentences(detail, _clock_change(len(frame.lines))))
    rows = zip(*(column.cells for column in frame.columns), strict=True)
    frame = frame.only([not any(headers.names_total(text_of(cell)) for cell in row) for row in rows])
    timeline, count = Timeline(labelling="start", intervals=True), len(frame.lines)
    readings = _in_columns(
        frame, timeline, np.arange(count) * DAY // max(count, 1), frame.columns, options, expected
    )
    if count not in PERIODS_A_DAY:
        detail = _(
            "It has {count:,} rows of values and no column of times that can be read. "
            "Give times such as 2026-03-01 00:15, or 24, 48, 96 or 288 values.",
            count=count,
        )
        raise invalid("file", sentences(detail, _clock_change(count)))
    return readings


def _clock_change(rows: int) -> str | None:
    if any(rows * minutes in (DAY - 60, DAY + 60) for minutes in PERIOD_MINUTES):
        return _("If clocks change on this day, give clock times, which show at which hour.")
    return None


def _no_dates(column: Column) -> InvalidInput:
    detail = _(
        "It has rows for several days or series, but no dates that can be read: {column} has {example}. "
        "Write dates as 2026-03-01, or choose rows with the option `where`.",
        column=quoted(column.name),
        example=quoted(column.sample[0] if column.sample else ""),
    )
    return invalid("file", detail)
