"""Readings on a grid of meters × days × periods: repeats merged, and clock changes evened out."""

from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences, some_of
from dualtier.documents.shapes import Floats, Indices
from dualtier.files.tables.days.period_starts import Placement
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.layouts.selection import refuse_rounded_ids
from dualtier.files.tables.layouts.series_labels import Meters
from dualtier.files.tables.layouts.time_columns import numbers_periods
from dualtier.files.tables.layouts.timelines import UNKNOWN
from dualtier.files.tables.schema import DAY, PERIOD_MINUTES, Limits, Quantity, invalid, option_warning
from dualtier.files.tables.series import quantity_unknown
from dualtier.files.tables.times import clocks
from dualtier.files.tables.values.cells import text_of, too_many_cells

_KEPT = {
    "first": _("Where they disagree, the first is kept."),
    "last": _("Where they disagree, the last is kept."),
    "mean": _("Where they disagree, the mean is kept."),
}


class Grid:
    """A row of `values` is one meter's day, and a slot is one of its periods, counted through all rows."""

    def __init__(
        self,
        readings: Readings,
        numbers: Floats,
        placement: Placement,
        meters: Meters,
        clocks_change: bool,
        limits: Limits,
    ) -> None:
        self.readings, self.step, self.dated = readings, placement.step, readings.dated
        self.periods, self._an_hour = DAY // self.step, 60 // self.step
        self._clocks_change, self._by_end = clocks_change and self.dated, placement.labelling == "end"
        days, minutes = np.divmod(placement.starts, DAY)
        present = np.bincount(days := days - (first := days.min())) > 0
        self.ordinals = first + np.flatnonzero(present)
        rows = len(meters.each) * len(self.ordinals)
        if rows * self.periods > 4 * limits.cells:  # as a few rows for each of many meters and days would
            raise too_many_cells(limits)
        meter_slots = len(self.ordinals) * self.periods
        slot_of_time = (np.cumsum(present) - 1)[days] * self.periods + minutes // self.step
        slots = meters.of_cell * meter_slots + slot_of_time[placement.of_cell]
        timed, read = placement.of_cell != UNKNOWN, ~np.isnan(numbers)
        on_time = timed & ~placement.astray[placement.of_cell]
        astray, filled, gaps = read & timed & ~on_time, on_time & read, on_time & ~read
        # The cell, by row, whose time is not that of a period.
        self.astray = dict(
            zip((slots[astray] // self.periods).tolist(), np.flatnonzero(astray).tolist(), strict=True)
        )
        self._gap_slots, self._gap_cells = slots[gaps], np.flatnonzero(gaps)
        self._slots, self._cells, self._numbers = slots[filled], np.flatnonzero(filled), numbers
        self._counts = np.bincount(self._slots, minlength=rows * self.periods).reshape(rows, -1)
        self.values = np.full((rows, self.periods), np.nan)
        self.values.ravel()[self._slots] = numbers[filled]
        self.notices: list[Notice] = []

    def laid_out(self, by_cell: NDArray[Any]) -> NDArray[Any]:
        """Something known of the file's [rows][columns], as [meters][days][periods]. 0 where no cell is."""
        shape = (len(self.readings.frame.lines), len(self.readings.columns))
        laid = np.zeros(self.values.size, by_cell.dtype)
        cells = np.broadcast_to(by_cell, shape).ravel()
        laid[self._gap_slots], laid[self._slots] = cells[self._gap_cells], cells[self._cells]
        return laid.reshape(-1, len(self.ordinals), self.periods)

    def merge_repeats(self, keep: str | None) -> None:
        if self._counts.max() < 2:
            return
        repeated = np.flatnonzero(self._counts.ravel()[self._slots] > 1)
        repeated = repeated[np.argsort(self._slots[repeated], kind="stable")]
        cells = self._cells[repeated]
        numbers = self._numbers[cells]
        slots, firsts, counts = np.unique(self._slots[repeated], return_index=True, return_counts=True)
        differ = ~np.isclose(
            np.minimum.reduceat(numbers, firsts), np.maximum.reduceat(numbers, firsts), 1e-9, 0
        )
        clocks_back = np.isin(slots, self._repeated_hours())
        if (conflicts := np.flatnonzero(differ & ~clocks_back)).size and not keep:
            at = conflicts[0]
            raise self._disagreement(len(conflicts), slots[at], cells[firsts[at] : firsts[at] + counts[at]])
        means = np.add.reduceat(numbers, firsts) / counts
        kept = numbers[firsts + counts - 1] if keep == "last" else numbers[firsts]
        self.values.ravel()[slots] = np.where(differ & (clocks_back | (keep == "mean")), means, kept)
        if not clocks_back.all():
            days = np.unique(slots[~clocks_back] // self.periods % len(self.ordinals))
            message = sentences(
                _("Rows are repeated on {days}.", days=some_of(map(self.name, days))),
                _KEPT[keep] if keep and conflicts.size else _("They agree, and count once."),
            )
            self.notices.append(Notice(code="repeated_rows", message=message))

    def even_out_periods(self, quantity: Quantity | None) -> int:
        """Cut the periods of days that have longer ones into the grid's. Returns the longest, in minutes."""
        spans = self._spans()
        if not (longest := int(spans.max())) > 1:
            return self.step
        if quantity is None:
            raise quantity_unknown()
        for span in np.unique(spans[spans > 1]).tolist():
            rows = spans.ravel() == span
            values = self.values[rows, span - 1 if self._by_end else 0 :: span]
            self.values[rows] = np.repeat(values / span if quantity == "energy" else values, span, axis=1)
        self.notices.append(self._about_change(spans))
        return longest * self.step

    def _spans(self) -> Indices:
        """By meter and day, how many of the grid's periods each reading stands for. 0 if it has few."""
        read = self._counts > 0
        totals = read.sum(axis=1)
        spans: Indices = (totals >= 0.75 * self.periods).astype(np.int64)
        for span in (minutes // self.step for minutes in PERIOD_MINUTES if minutes > self.step):
            on_time = read[:, span - 1 if self._by_end else 0 :: span].sum(axis=1)
            spans[(on_time == totals) & (totals >= 0.75 * self.periods / span)] = span
        spans = spans.reshape(-1, len(self.ordinals))
        # One such day between two of shorter periods has lost readings.
        spans[:, 1:-1][(spans[:, :-2] == 1) & (spans[:, 2:] == 1) & (spans[:, 1:-1] > 1)] = 0
        return spans if self.dated and (spans == 1).any() else spans.clip(max=1)

    def _about_change(self, spans: Indices) -> Notice:
        longest = int(spans.max()) * self.step
        found = _(
            "Some customers' periods are {long} minutes, and others' {short}.", long=longest, short=self.step
        )
        for meter in spans[(spans > 1).any(axis=1)]:
            days = np.flatnonzero(meter)
            if (changes := np.flatnonzero(np.diff(meter[days]))).size:
                before, after = days[changes[0] : changes[0] + 2]
                found = _(
                    "The periods change from {before} to {after} minutes on {date}.",
                    before=meter[before] * self.step,
                    after=meter[after] * self.step,
                    date=self.date(after),
                )
                break
        outcome = _("All days are given the longer periods, unless the option `periods` asks for others.")
        return option_warning(
            "periods_change", sentences(found, outcome), "periods", map(str, (DAY // longest, self.periods))
        )

    def fill_missing_hours(self) -> None:
        missing = np.isnan(self.values)
        for row in self._on_clock_changes(missing.sum(axis=1) == self._an_hour):
            for hour in clocks.missing_hours(self.date(row)):
                if missing[row, self._hour(hour)].all():
                    known = np.flatnonzero(~missing[row])
                    self.values[row] = np.interp(range(self.periods), known, self.values[row, known])
                    message = _(
                        "Clocks change on {date}: the hour from {time} does not exist, and is interpolated.",
                        date=self.date(row),
                        time=clock_time(60 * hour),
                    )
                    self._note_clock_change(message)
                    break

    def flaw(self, row: int) -> str:
        """Why a row is not a whole day."""
        periods = np.flatnonzero(np.isnan(self.values[row]))
        if row in self.astray:
            flaw = _("The time on {place} is not that of a period.", place=self.place(self.astray[row]))
            changes = clocks.repeated_hours
        else:
            flaw, changes = self._gap(row, periods), clocks.missing_hours
        if self._clocks_change and len(periods) <= self._an_hour and changes(self.date(row)):
            cause = _(
                "Clocks change on this day, and the file does not show at which hour. Give clock times."
            )
            return sentences(flaw, cause)
        return flaw

    def date(self, row: int) -> date:
        return date.fromordinal(self.ordinals[row % len(self.ordinals)])

    def name(self, row: int) -> str:
        return str(self.date(row)) if self.dated else _("day {number}", number=row % len(self.ordinals) + 1)

    def place(self, cell: int) -> str:
        return self.readings.frame.place(self.readings.row(cell))

    def _gap(self, row: int, periods: Indices) -> str:
        gap = _(
            "No value for {count} of its {periods} periods, the first of which starts at {time}",
            count=len(periods),
            periods=self.periods,
            time=clock_time(periods[0] * self.step),
        )
        if (cell := self._gaps.get(row * self.periods + periods[0])) is None:
            return _("{gap}.", gap=gap)
        text = self.readings.cell(cell)
        found = _("a blank") if text in ("", "null") else quoted(text)
        return _("{gap}: {place} has {found}.", gap=gap, place=self.place(cell), found=found)

    @cached_property
    def _gaps(self) -> dict[int, int]:
        """The cell of each of the first meter's slots that has no number."""
        first = self._gap_slots < len(self.ordinals) * self.periods
        return dict(zip(self._gap_slots[first].tolist(), self._gap_cells[first].tolist(), strict=True))

    def _repeated_hours(self) -> list[int]:
        """The slots that are doubled because clocks went back."""
        slots: list[int] = []
        for row in self._on_clock_changes(self._counts.max(axis=1) > 1):
            for hour in clocks.repeated_hours(self.date(row)):
                counts = self._counts[row]
                doubled = np.flatnonzero(counts > np.median(counts[counts > 0])).tolist()
                if doubled and doubled == [period for period in self._hour(hour) if counts[period]]:
                    slots += [row * self.periods + period for period in doubled]
                    message = _(
                        "Clocks change on {date}: the hour from {time} comes twice, and is averaged.",
                        date=self.date(row),
                        time=clock_time(60 * hour),
                    )
                    self._note_clock_change(message)
                    break
        return slots

    def _disagreement(self, conflicts: int, slot: int, cells: Indices) -> InvalidInput:
        refuse_rounded_ids(self.readings.labels())
        numbers = self._numbers[cells]
        one, other = cells[0], cells[np.argmax(numbers != numbers[0])]
        row, period = divmod(slot, self.periods)
        found = _(
            "Repeated rows disagree on {count:,} of the periods, first on {day} from {time}: "
            "{one} on {one_place} and {other} on {other_place}.",
            count=conflicts,
            day=self.name(row),
            time=clock_time(period * self.step),
            one=text_of(self.readings.cell(one)),
            one_place=self.place(one),
            other=text_of(self.readings.cell(other)),
            other_place=self.place(other),
        )
        rows = [self.readings.row(cell) for cell in (one, other)]
        for column in self.readings.labels() if conflicts > np.count_nonzero(self._counts) / 2 else ():
            if numbers_periods(column) and column.cells[rows[0]] != column.cells[rows[1]]:
                advice = _(
                    "{column} seems to number shorter periods. Give each row its own time, such as 00:15.",
                    column=quoted(column.name),
                )
                return invalid("file", sentences(found, advice))
        return invalid("repeats", sentences(found, _("Say which to keep: first, last or mean.")), _KEPT)

    def _note_clock_change(self, message: str) -> None:
        if (notice := Notice(code="clock_change", message=message)) not in self.notices:
            self.notices.append(notice)

    def _on_clock_changes(self, marked: NDArray[np.bool_]) -> list[int]:
        return np.flatnonzero(marked).tolist() if self._clocks_change else []

    def _hour(self, hour: int) -> range:
        return range(hour * self._an_hour, (hour + 1) * self._an_hour)
