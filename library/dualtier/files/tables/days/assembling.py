"""Readings to whole days: repeats merged, clock changes evened out, and days with gaps set aside."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Notice
from dualtier.documents.printing import clock_time
from dualtier.documents.wording import quoted
from dualtier.files.tables.days.placing import Placement
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.layouts.time_columns import numbers_periods
from dualtier.files.tables.schema import DAY, SkippedDay, refusal, some_of
from dualtier.files.tables.times import clocks
from dualtier.files.tables.values.cells import text_of
from dualtier.shapes import DaysByPeriods, Floats, Indices


@dataclass(frozen=True)
class Days:
    dates: list[date]
    values: DaysByPeriods
    skipped: list[SkippedDay]
    notices: list[Notice]


def whole_days(
    readings: Readings, numbers: Floats, placement: Placement, repeats: str | None, clocks_change: bool
) -> Days:
    grid = _Grid(readings, numbers, placement, clocks_change)
    grid.merge_repeats(repeats)
    grid.fill_missing_hours()
    return grid.whole_days()


class _Grid:
    """A slot is one period of one day, counted through the days that have rows."""

    def __init__(
        self, readings: Readings, numbers: Floats, placement: Placement, clocks_change: bool
    ) -> None:
        self._clocks_change = clocks_change and readings.dated
        self._readings, self._step = readings, placement.step
        self._periods, self._an_hour = DAY // self._step, 60 // self._step
        self._ordinals, day = np.unique(placement.starts // DAY, return_inverse=True)
        slots = day * self._periods + placement.starts % DAY // self._step
        self._faults = {
            int(day[index]): f"The time on {self._place(placement.cells[index])} is not that of a period."
            for index in np.flatnonzero(placement.astray)
        }
        filled = ~np.isnan(numbers[placement.cells]) & ~placement.astray
        self._gaps = dict(zip(slots[~filled].tolist(), placement.cells[~filled].tolist(), strict=True))
        by_slot = np.argsort(slots[filled], kind="stable")
        self._cells: Indices = placement.cells[filled][by_slot]
        self._numbers = numbers[self._cells]
        self._slots, self._firsts, self._counts = np.unique(
            slots[filled][by_slot], return_index=True, return_counts=True
        )
        self._values = np.full((len(self._ordinals), self._periods), np.nan)
        self._notices: list[Notice] = []

    def merge_repeats(self, keep: str | None) -> None:
        numbers, firsts, counts = self._numbers, self._firsts, self._counts
        if not numbers.size:
            return
        differ = ~np.isclose(
            np.minimum.reduceat(numbers, firsts), np.maximum.reduceat(numbers, firsts), 1e-9, 0
        )
        clocks_back = np.isin(self._slots, self._repeated_hours())
        if (conflicts := np.flatnonzero(differ & ~clocks_back)).size and not keep:
            raise self._disagreement(conflicts)
        means = np.add.reduceat(numbers, firsts) / counts
        kept = numbers[firsts + counts - 1] if keep == "last" else numbers[firsts]
        self._values.flat[self._slots] = np.where(differ & (clocks_back | (keep == "mean")), means, kept)
        if (repeated := self._slots[(counts > 1) & ~clocks_back]).size:
            days = some_of(map(self._name, np.unique(repeated // self._periods)))
            outcome = (
                f"Where they disagree, the {keep} is kept" if conflicts.size else "They agree, and count once"
            )
            self._notices.append(
                Notice(code="repeated_rows", message=f"Rows are repeated on {days}. {outcome}.")
            )

    def fill_missing_hours(self) -> None:
        missing = np.isnan(self._values)
        for day in self._days_with_one_hour(missing):
            for hour in clocks.missing_hours(self._date(day)):
                if missing[day, self._hour(hour)].all():
                    known = np.flatnonzero(~missing[day])
                    self._values[day] = np.interp(range(self._periods), known, self._values[day, known])
                    self._note_clock_change(day, hour, "does not exist, and is interpolated")
                    break

    def whole_days(self) -> Days:
        for day in np.flatnonzero(np.isnan(self._values).any(axis=1)).tolist():
            self._faults.setdefault(day, self._gap(day))
        whole = [day for day in range(len(self._ordinals)) if day not in self._faults]
        if not whole or (self._faults and not self._readings.dated):
            day = min(self._faults)
            lead = "No day is complete. " if self._readings.dated else ""
            raise refusal("file", f"{lead}On {self._name(day)}: {self._faults[day]}")
        if not self._readings.dated:
            return Days([], self._values, [], self._notices)
        absent = np.setdiff1d(np.arange(self._ordinals[0], self._ordinals[-1]), self._ordinals)
        reasons = {date.fromordinal(ordinal): "The file has no rows for it." for ordinal in absent}
        reasons |= {self._date(day): reason for day, reason in self._faults.items()}
        skipped = [SkippedDay(date=day, reason=reasons[day]) for day in sorted(reasons)]
        return Days([self._date(day) for day in whole], self._values[whole], skipped, self._notices)

    def _repeated_hours(self) -> list[int]:
        """The slots that are doubled because clocks went back."""
        counts = np.zeros(self._values.shape, int)
        counts.flat[self._slots] = self._counts
        doubled = counts > np.median(counts, axis=1, keepdims=True).clip(1)
        slots: list[int] = []
        for day in self._days_with_one_hour(doubled):
            for hour in clocks.repeated_hours(self._date(day)):
                if doubled[day, self._hour(hour)].all():
                    slots += [day * self._periods + period for period in self._hour(hour)]
                    self._note_clock_change(day, hour, "comes twice, and is averaged")
                    break
        return slots

    def _disagreement(self, conflicts: Indices) -> InvalidInput:
        first, count = self._firsts[conflicts[0]], self._counts[conflicts[0]]
        numbers = self._numbers[first : first + count]
        one, other = self._cells[first], self._cells[first + np.argmax(numbers != numbers[0])]
        day, period = divmod(self._slots[conflicts[0]], self._periods)
        both = (f"{text_of(self._readings.cell(cell))} on {self._place(cell)}" for cell in (one, other))
        detail = (
            f"Repeated rows disagree on {len(conflicts):,} of the periods, first on {self._name(day)} "
            f"from {clock_time(period * self._step)}: {' and '.join(both)}."
        )
        rows = [self._readings.row(cell) for cell in (one, other)]
        for column in self._readings.labels() if len(conflicts) > len(self._slots) / 2 else ():
            labels = [text_of(column.cells[row]) for row in rows]
            if labels[0] != labels[1] and len(set(column.cells)) <= self._counts.max():
                if numbers_periods(column):
                    detail += f" {quoted(column.name)} seems to number shorter periods."
                    return refusal("file", f"{detail} Give each row its own time, such as 00:15.")
                choice = quoted(f"{column.name}={labels[0]}")
                return refusal(
                    "where", f"{detail} They look like separate series. Choose one, as in {choice}."
                )
        return refusal("repeats", f"{detail} Say which to keep: first, last or mean.")

    def _gap(self, day: int) -> str:
        periods = np.flatnonzero(np.isnan(self._values[day]))
        reason = (
            f"No value for {len(periods)} of its {self._periods} periods, "
            f"the first of which starts at {clock_time(periods[0] * self._step)}"
        )
        if (cell := self._gaps.get(day * self._periods + periods[0])) is None:
            return f"{reason}."
        text = self._readings.cell(cell)
        return f"{reason}: {self._place(cell)} has {'a blank' if text in ('', 'null') else quoted(text)}."

    def _note_clock_change(self, day: int, hour: int, what: str) -> None:
        message = f"Clocks change on {self._date(day)}: the hour from {clock_time(60 * hour)} {what}."
        self._notices.append(Notice(code="clock_change", message=message))

    def _days_with_one_hour(self, marked: NDArray[np.bool_]) -> list[int]:
        return np.flatnonzero(marked.sum(axis=1) == self._an_hour).tolist() if self._clocks_change else []

    def _hour(self, hour: int) -> range:
        return range(hour * self._an_hour, (hour + 1) * self._an_hour)

    def _date(self, day: int) -> date:
        return date.fromordinal(self._ordinals[day])

    def _name(self, day: int) -> str:
        return str(self._date(day)) if self._readings.dated else f"day {day + 1}"

    def _place(self, cell: int) -> str:
        return self._readings.frame.place(self._readings.row(cell))
