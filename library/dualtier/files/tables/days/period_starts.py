"""From the label of each reading to the start of its period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.display import clock_time
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import Floats, Indices
from dualtier.files.tables.days.period_labels import period_length, settle_labelling, with_late_midnights
from dualtier.files.tables.description import LABELLING_NAMES
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.layouts.timelines import UNKNOWN
from dualtier.files.tables.schema import DAY, Labelling, invalid
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.coded import factorized


@dataclass(frozen=True)
class Placement:
    step: int  # minutes
    labelling: Labelling
    starts: Indices  # of each distinct time, in minutes from the start of the calendar
    astray: NDArray[np.bool_]  # the times that are between periods, or beyond the day
    of_cell: Indices  # each reading's time, or `UNKNOWN`
    notices: list[Notice]


def place(readings: Readings, numbers: Floats, given: Labelling | None, registers: bool) -> Placement:
    """A book has each time once for every customer, so the work is done on the distinct times."""
    firsts, of_cell = factorized(readings.days * (np.ptp(readings.minutes) + 1) + readings.minutes)
    days, minutes, has_value = readings.days[firsts], readings.minutes[firsts], ~np.isnan(numbers)
    timed = (days != UNKNOWN) & (minutes != UNKNOWN)
    notices = _untimed_rows(readings, np.flatnonzero(has_value & ~timed[of_cell]))
    filled = np.zeros(len(firsts), bool)
    filled[of_cell[has_value]] = True
    times, days, minutes, filled = np.flatnonzero(timed), days[timed], minutes[timed], filled[timed]
    step = period_length(days * DAY + minutes)
    if np.mean(between := minutes % step != 0) > 0.5:
        row = readings.row(firsts[times[between.argmax()]])
        detail = _(
            "Its times, such as {time}, fall between the bounds of periods. "
            "Give a value for every 5, 15, 30 or 60 minutes, counted from midnight.",
            time=quoted(
                _written_time(readings, row)
                if len(readings.columns) == 1
                else clock_time(minutes[between][0])
            ),
        )
        raise invalid("file", detail)
    if registers and (minutes == DAY).any():  # they are read at instants, so 00:00 beside 24:00 is no doubt
        given = given or "end"
    if readings.timeline.intervals and readings.timeline.labelling:
        labelling = readings.timeline.labelling
    else:
        minutes = with_late_midnights(days, minutes, given or readings.timeline.labelling)
        labelling = given or settle_labelling(days, minutes, filled, step, readings.timeline.labelling)

    # Of a day with both 00:00 and 24:00, one belongs to its neighbour.
    own, spare = (DAY, 0) if labelling == "end" else (0, DAY)
    surplus = (minutes == spare) & np.isin(days, days[minutes == own])
    if registers or not (minutes[days == days.min()] == 0).any() or not (minutes == DAY).any():
        surplus &= ~filled
    if (surplus & filled).any():
        message = _(
            "Days have values at both 00:00 and 24:00. Those at {time} are left out.", time=clock_time(spare)
        )
        notices.append(Notice(code="rows_left_out", message=message))
    times, days, minutes = times[~surplus], days[~surplus], minutes[~surplus]

    offsets = minutes - (step if labelling == "end" else 0)
    astray = (minutes % step != 0) | (minutes > DAY)
    starts = days * DAY + np.where(astray, 0, offsets)
    if not readings.dated and (starts // DAY != days).any():
        detail = _(
            "A day's times do not fit if each is its period's {side}.", side=LABELLING_NAMES[labelling]
        )
        raise invalid("stamps", detail, (each for each in LABELLING_NAMES if each != labelling))
    renumbered = np.full(len(firsts), UNKNOWN)
    renumbered[times] = np.arange(len(times))
    return Placement(step, labelling, starts, astray, renumbered[of_cell], notices)


def _untimed_rows(readings: Readings, cells: Indices) -> list[Notice]:
    if not (rows := np.unique(cells // len(readings.columns))).size:
        return []

    def named(row: int) -> str:
        return _(
            "{place} ({label})", place=readings.frame.place(row), label=quoted(_written_time(readings, row))
        )

    message = _(
        "Rows with no date or time that can be read, such as totals, are left out: {rows}.",
        rows=some_of(map(named, rows.tolist())),
    )
    return [Notice(code="rows_left_out", message=message)]


def _written_time(readings: Readings, row: int) -> str:
    columns = readings.timeline.columns or readings.frame.columns[:1]
    return " ".join(text_of(each.cells[row]) for each in columns).strip()
