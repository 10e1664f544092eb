"""When each row is, by one column or a pair, and which of several such accounts to go by."""

import re
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import Indices
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.schema import (
    DAY,
    PERIOD_MINUTES,
    DateOrder,
    ImportOptions,
    Labelling,
    invalid,
    option_warning,
)
from dualtier.files.tables.times.dates import dates_within, settle_dates
from dualtier.files.tables.times.stamp_columns import read_stamps
from dualtier.files.tables.times.stamps import is_serial_date
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import text_of

UNKNOWN = -1
_FIRST_MIDNIGHT = 10 * 60  # in UTC, the earliest at which the next day starts anywhere
_MADE_ON = re.compile(
    r"(?:导出|打印|制表|生成|更新|创建|发布|下载|export|print|creat|generat|updat|publish|download)\D{0,12}[-/.年月\d]+",
    re.IGNORECASE,
)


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


def read_timeline(column: Column, frame: Frame, options: ImportOptions) -> Timeline:
    (dates, date_of_row), (clocks, clock_of_row) = read_stamps(column.cells)
    ordinals, order = settle_dates([*filter(None, dates)], options.date_order)
    days = np.array([ordinals[each] if each else UNKNOWN for each in dates])[date_of_row]
    if frame.sheet.serial_offset:
        texts, codes = column.cells.distinct
        days += frame.sheet.serial_offset * np.array([*map(is_serial_date, texts)])[codes]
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
    found = {"columns": headers.listed(timeline.names), "time": clock_time(minute)}
    if not utc:
        message = _(
            "The dates in {columns} are at {time}, and are read as written. "
            "If that is local midnight in UTC, each is a day early.",
            **found,
        )
    elif minute <= DAY // 2:  # midnight on either side of the date line, or a noon that stands for its day
        detail = _(
            "The dates in {columns} are at {time} UTC, which may mean that day or the next. "
            "Write dates as 2026-03-01.",
            **found,
        )
        raise invalid("file", detail)
    else:
        message = _(
            "The dates in {columns} are at {time} UTC, which is taken for local midnight: "
            "each is read as the day that starts then.",
            **found,
        )
        timeline = replace(timeline, days=timeline.days + east)
    return replace(timeline, notices=(Notice(code="utc_times", message=message),))


def titled_day(frame: Frame, header: str, options: ImportOptions) -> Timeline | None:
    """The date of a table that has none in its cells, if its title or its sheet's name gives just one."""
    for texts in ([header, *frame.titles], [frame.sheet.name or ""]):
        # The day on which a file was printed is not that of its values.
        parts = [_MADE_ON.sub("", text_of(text)) for text in texts]
        if not (
            written := {
                day: text for part, text in zip(parts, texts, strict=True) for day in dates_within(part)
            }
        ):
            continue
        try:
            ordinals, order = settle_dates(written, options.date_order)
        except InvalidInput:
            return None
        if len(set(ordinals.values())) > 1 or any(re.search(r"\d日? ?[~至到]", part) for part in parts):
            return None
        (day, text), *_others = written.items()
        message = _(
            "The day is taken to be {date}, from {text}.",
            date=date.fromordinal(ordinals[day]),
            text=quoted(text),
        )
        notice = Notice(code="date_from_title", message=message)
        return Timeline(days=np.array([ordinals[day]]), date_order=order, notices=(notice,))
    return None


def best_timeline(
    frame: Frame, timelines: list[Timeline], options: ImportOptions
) -> tuple[Timeline, list[Notice]]:
    """The one that tells most rows apart. Those that do about as well must agree with it."""
    names = [
        *dict.fromkeys(
            column.name for each in timelines for column in each.columns if column in frame.columns
        )
    ]
    if options.time_column:
        named = frame.column(options.time_column, "time_column")
        if not (timelines := [each for each in timelines if named in each.columns]):
            raise invalid(
                "time_column", _("{name} holds no dates or times to go by.", name=quoted(named.name)), names
            )
    timelines = [each for each in timelines if each.days is not None] or timelines
    distinct = [len(distinct_moments(each.moments())) for each in timelines]
    ranked = sorted(zip(distinct, timelines, strict=True), key=lambda pair: -pair[0])
    best, *rivals = (each for count, each in ranked if count >= 0.9 * max(distinct))
    notices = []
    for rival in rivals:
        known = (rival.moments() != UNKNOWN) & (best.moments() != UNKNOWN)
        gaps = rival.moments() - best.moments()
        gap = int(np.median(gaps[known])) if known.any() else 0
        both = {"one": headers.listed(best.names), "other": headers.listed(rival.names)}
        differing = [name for name in names if (name in best.names) != (name in rival.names)]
        if abs(gap) in PERIOD_MINUTES and abs(gap) == usual_step(best.moments()):  # a start and an end
            best = replace(best if gap > 0 else rival, labelling="start", intervals=True)
        elif gap or np.mean(known & (gaps != 0)) > 0.1:
            detail = _("The rows' times differ by {one} and by {other}. Name the column to go by.", **both)
            raise invalid("time_column", detail, differing)
        elif (rows := np.flatnonzero(known & (gaps != 0) & (best.minutes != 0) & (rival.minutes != 0))).size:
            places = some_of(map(frame.place, rows.tolist()))
            message = _(
                "The time differs by {one} and by {other} on {places}. The former is used.",
                **both,
                places=places,
            )
            notices.append(option_warning("times_disagree", message, "time_column", differing))
        if not gap:
            best = replace(best, labelling=best.labelling or rival.labelling)
    return best, notices


def distinct_moments(moments: Indices) -> Indices:
    """In order. Marking them on a calendar is many times as quick as `np.unique` on a long file."""
    known = moments[moments != UNKNOWN]
    if not known.size or np.ptp(known) > 100 * known.size:  # a stray year would make the calendar huge
        return np.unique(known)
    first = known.min()
    marked = np.zeros(known.max() - first + 1, bool)
    marked[known - first] = True
    return np.asarray(np.flatnonzero(marked) + first)


def usual_step(moments: Indices) -> int:
    """The commonest gap between times, in minutes. 0 if there is but one time."""
    gaps, counts = np.unique(np.diff(distinct_moments(moments)), return_counts=True)
    return int(gaps[counts.argmax()]) if gaps.size else 0
