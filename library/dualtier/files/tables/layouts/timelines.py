"""When each row is, by one column or a pair, and which of several such accounts to go by."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.printing import clock_time
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.schema import (
    DAY,
    PERIOD_MINUTES,
    DateOrder,
    ImportOptions,
    Labelling,
    refusal,
    some_of,
)
from dualtier.files.tables.times.dates import WrittenDate, settle_dates
from dualtier.files.tables.times.stamps import read_stamp_or_serial
from dualtier.files.tables.values import headers
from dualtier.shapes import Indices

UNKNOWN = -1
_FIRST_MIDNIGHT = 10 * 60  # in UTC, the earliest at which the next day starts anywhere


@dataclass(frozen=True)
class Timeline:
    """A day and a time of day for each row. Either may be absent altogether, or `UNKNOWN` in a row."""

    columns: tuple[Column, ...] = ()
    days: Indices | None = None  # ordinals
    minutes: Indices | None = None
    labelling: Labelling | None = None  # if the columns show it
    date_order: DateOrder | None = None
    intervals: bool = False  # each label names a whole period, so no option can change the labelling
    utc: bool = False
    notices: tuple[Notice, ...] = ()  # of how its dates were read

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def moments(self) -> Indices:
        """Minutes from the start of the calendar."""
        days, minutes = (0 if part is None else part for part in (self.days, self.minutes))
        return np.where((days == UNKNOWN) | (minutes == UNKNOWN), UNKNOWN, days * DAY + minutes)


def read_timeline(column: Column, options: ImportOptions) -> Timeline:
    # However long the column, it has few dates and few times of day. Rows keep only their numbers.
    dates: dict[WrittenDate | None, int] = {}
    clocks: dict[tuple[int, bool, bool] | None, int] = {}
    date_of_row, clock_of_row = [], []
    for stamp in map(lru_cache(maxsize=1024)(read_stamp_or_serial), column.cells):
        clock = (stamp.minute or 0, stamp.interval, stamp.utc) if stamp else None  # Excel leaves out 00:00
        date_of_row.append(dates.setdefault(stamp.date if stamp else None, len(dates)))
        clock_of_row.append(clocks.setdefault(clock, len(clocks)))
    ordinals, order = settle_dates([*filter(None, dates)], options.date_order)
    days = np.array([ordinals[each] if each else UNKNOWN for each in dates])[date_of_row]
    minutes = np.array([each[0] if each else UNKNOWN for each in clocks])[clock_of_row]
    read = [*filter(None, clocks)]
    timed = len({minute for minute, _, _ in read}) > 1
    intervals = any(interval for _, interval, _ in read)
    timeline = Timeline(
        (column,),
        days if 2 * np.sum(days != UNKNOWN) > np.sum(minutes != UNKNOWN) else None,
        minutes if timed else None,
        "start" if intervals else headers.labelling_named(column.header),
        order,
        intervals,
        timed and all(utc for _, _, utc in read),
    )
    if timeline.days is None or intervals:
        return timeline
    times = sorted({minute for minute, _, _ in read})
    utc = all(utc for _, _, utc in read) or "utc" in headers.words(column.header).replace("utc+", "")
    # In UTC, local midnight moves by an hour when clocks change.
    if not timed or (utc and len(times) == 2 and times[1] - times[0] in (60, DAY - 60)):
        return _as_dates(replace(timeline, minutes=None, utc=False), minutes, utc)
    return timeline


def _as_dates(timeline: Timeline, minutes: Indices, utc: bool) -> Timeline:
    """Dates that all have one time of day may be local midnights, written in UTC."""
    assert timeline.days is not None
    east = (timeline.days != UNKNOWN) & (minutes >= _FIRST_MIDNIGHT) & (minutes < DAY) & (minutes % 15 == 0)
    if not east.any():
        return timeline
    minute = int(minutes[east].min())
    found = f"The dates in {headers.listed(timeline.names)} are at {clock_time(minute)}"
    if not utc:
        message = f"{found}, and are read as written. If that is local midnight in UTC, each is a day early."
    elif minute <= DAY // 2:  # midnight on either side of the date line, or a noon that stands for its day
        raise refusal("file", f"{found} UTC, which may mean that day or the next. Write dates as 2026-03-01.")
    else:
        message = f"{found} UTC, which is taken for local midnight: each is read as the day that starts then."
        timeline = replace(timeline, days=timeline.days + east)
    return replace(timeline, notices=(Notice(code="utc_times", message=message),))


def best_timeline(
    frame: Frame, timelines: list[Timeline], options: ImportOptions
) -> tuple[Timeline, list[Notice]]:
    """The one that tells most rows apart. Those that do about as well must agree with it."""
    if options.time_column:
        named = frame.column(options.time_column, "time_column")
        if not (timelines := [each for each in timelines if named in each.columns]):
            raise refusal("time_column", f"{headers.listed([named.name])} holds no dates or times to go by.")
    timelines = [each for each in timelines if each.days is not None] or timelines
    distinct = [len(distinct_moments(each.moments())) for each in timelines]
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


def distinct_moments(moments: Indices) -> Indices:
    """In order. `np.unique` hashes them first, which is many times slower on a long file."""
    ordered = np.sort(moments[moments != UNKNOWN])
    return ordered[np.flatnonzero(np.diff(ordered, prepend=UNKNOWN))]


def usual_step(moments: Indices) -> int:
    """The commonest gap between times, in minutes. 0 if there is but one time."""
    gaps, counts = np.unique(np.diff(distinct_moments(moments)), return_counts=True)
    return int(gaps[counts.argmax()]) if gaps.size else 0
