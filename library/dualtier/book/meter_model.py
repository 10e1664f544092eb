"""A meter's load on a day with no reading: its level, times the calendar's effect, times its shape.

Level and shape are each a weighted mean of the nearest readings. The weights are those of kriging, so the
same rule forecasts the days ahead and fills a gap.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dualtier.book.calendar import WORKDAY, Calendar
from dualtier.book.calendar_effects import CalendarEffects, festival_lull, without_effects
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, Floats, Indices, total

_READINGS, _LOOK_PAST_MONTH = 70, 14  # how many are weighed, and how many days after a month they may lie
_YEAR = 364  # days, so that weekdays match
_SEASON_WIDTH, _SEASON_REPEATS = 10, 0.6  # days; the part of last year's change that is expected again
_NEARLY_IDLE = 0.3  # of the mean day
_METERS_AT_ONCE = 64  # stays in the processor's cache


class MeterModel:
    """One meter's estimate depends on no other's."""

    def __init__(self, calendar: Calendar, meters: Sequence[Series], periods: int) -> None:
        self._calendar, self._meters, self._periods = calendar, meters, periods
        self._effects = CalendarEffects(calendar, meters)

    def on(self, days: Dates, rows: Sequence[int] | None = None) -> Floats:
        """[rows, days, periods]. A reading stands, and a meter that has none at all is 0."""
        rows = range(len(self._meters)) if rows is None else rows
        load, months = np.zeros((len(rows), len(days), self._periods)), days.astype("datetime64[M]")
        for month in np.unique(months):
            within = slice(*months.searchsorted([month, month + 1]))
            self._fill(load[:, within], days[within], rows, (month + 1).astype("datetime64[D]"))
        return load

    def _fill(self, load: Floats, days: Dates, rows: Sequence[int], month_end: np.datetime64) -> None:
        alike: dict[bytes, dict[int, Series]] = defaultdict(dict)  # read on the same days, so weighed alike
        read, until = {}, month_end + _LOOK_PAST_MONTH
        for place, row in enumerate(rows):
            if meter := self._meters[row]:
                if meter.dates[-1] >= days[0]:
                    read[place] = meter
                if place not in read or not meter.has(days).all():
                    nearest = meter[: max(meter.dates.searchsorted(until), _READINGS)][-_READINGS:]
                    alike[nearest.dates.tobytes()][place] = nearest
        if alike:
            dates = np.unique(np.concatenate([days, *(np.frombuffer(key, days.dtype) for key in alike)]))
            likeness, effects = _Likeness(self._calendar, dates), self._effects.on(dates, rows)
            wanted = dates.searchsorted(days)
        for key, group in alike.items():
            known, places = dates.searchsorted(np.frombuffer(key, days.dtype)), [*group]
            for_level, for_shape = likeness.weights(known, wanted)
            for first in range(0, len(places), _METERS_AT_ONCE):
                some = places[first : first + _METERS_AT_ONCE]
                readings = np.array([group[place].values for place in some])
                gross = total(np.abs(readings))[..., None]
                level = for_level @ without_effects(dates[known], gross, effects[some][:, known])
                usual = np.maximum(level, 0) * _shape(readings, gross, for_shape)
                for own, place in zip(usual, some, strict=True):
                    self._add_season(own, rows[place], days)
                # Weights may be negative, but a period that has never exported is not expected to.
                usual.clip(np.where(readings.min(axis=1, keepdims=True) < 0, -np.inf, 0), out=usual)
                load[some] = usual * effects[some][:, wanted, None]
        for place, meter in read.items():
            load[place] = meter.on(days, load[place])

    @cached_property
    def _past(self) -> tuple[Dates, Floats, Floats]:
        """All the days that were read, with the festival's lull and each meter's effects on them."""
        days = np.unique(np.concatenate([meter.dates for meter in self._meters]))
        return days, festival_lull(self._calendar, days), self._effects.on(days, range(len(self._meters)))

    def _add_season(self, usual: Floats, row: int, days: Dates) -> None:
        """Add a part of the change that the meter saw between the same two dates of last year."""
        meter = self._meters[row]
        last = meter.dates[-1]
        if days[-1] <= last or (days[-1] - meter.dates[0]).astype(int) < _YEAR - 2 * _SEASON_WIDTH:
            return
        ahead = (days - last).astype(int)
        meter = meter[meter.dates.searchsorted(last - _YEAR - 4 * _SEASON_WIDTH) :]
        ago = (meter.dates - last).astype(int)
        centres = np.concatenate([[0, -_YEAR], -(-ahead % _YEAR)])
        weights = np.exp(-0.5 * ((centres[:, None] - ago) / _SEASON_WIDTH) ** 2)
        dates, lull, effects = self._past
        own = dates.searchsorted(meter.dates)
        weights *= 1.01 - lull[own]
        support = weights.sum(axis=1, keepdims=True)
        curves = weights @ meter.values / (weights @ effects[row, own] + 1e-300)[:, None]
        (now, then), has_year = curves[:2], support[1, 0] > _SEASON_WIDTH / 2
        floor = 0.2 * np.abs(meter.values).mean() + 1e-300
        growth = min((np.abs(now).mean() + floor) / (np.abs(then).mean() + floor), 2)
        change = growth * (curves[2:] - then) if has_year else curves[2:] - now
        usual += _SEASON_REPEATS * np.minimum(support[2:] / _SEASON_WIDTH, 1) * change * (ahead > 0)[:, None]


class _Likeness:
    """Covariances between days, of the level and of the shape. Only their proportions matter."""

    def __init__(self, calendar: Calendar, days: Dates) -> None:
        apart = np.abs(days[:, None] - days).astype(float)
        types, lull = calendar.of(days), festival_lull(calendar, days)
        same_type = types[:, None] == types
        both_on_or_off = (types[:, None] == WORKDAY) == (types == WORKDAY)
        same_weekday = same_type & (apart % 7 == 0)
        weather, drift, own = np.exp(-apart / 1.5), 300 * np.exp(-apart / 300), np.eye(len(days))
        level = weather + 0.15 * drift + 0.1 * same_weekday + 0.2 * own
        habits = (0.3 * same_type + 0.3 * both_on_or_off + 0.1 * same_weekday) * np.exp(-apart / 300)
        shape = 0.3 * weather + 0.02 * drift + habits + 2 * np.outer(lull, lull) + own
        self._covariances = np.array([level, shape])

    def weights(self, known: Indices, wanted: Indices) -> Floats:
        """[level and shape, wanted, known]: the best linear estimate whose weights sum to 1."""
        rows = self._covariances[:, known]
        ones = np.ones((2, len(known), 1))
        solved = np.linalg.solve(rows[:, :, known], np.concatenate([ones, rows[:, :, wanted]], axis=2))
        mean, weights = solved[..., :1] / solved[..., :1].sum(axis=1, keepdims=True), solved[..., 1:]
        return np.asarray(weights + mean * (1 - weights.sum(axis=1, keepdims=True))).swapaxes(1, 2)


def _shape(readings: Floats, gross: Floats, weights: Floats) -> Floats:
    """[meters, wanted, periods], as parts of a day's gross energy. A nearly idle day says little of it."""
    mean_gross = gross.mean(axis=1, keepdims=True) + 1e-300
    mean = readings.mean(axis=1, keepdims=True) / mean_gross
    return np.asarray(
        mean + weights @ ((readings - gross * mean) / np.maximum(gross, _NEARLY_IDLE * mean_gross))
    )
