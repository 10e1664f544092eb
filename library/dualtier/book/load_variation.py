"""How far a load strays from its forecast, judged by its own past."""

from functools import cached_property

import numpy as np

from dualtier.book.calendar import HOLIDAY, WORKDAY
from dualtier.book.calendar_effects import CalendarEffects, festival_lull, without_effects
from dualtier.book.schema import Book
from dualtier.book.variation import DRIFT_DAYS, RECENT_DAYS, drift_size, drift_so_far, moving_mean, neighbours
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, Days, DaysByPeriods, total

SHAPE_DRIFT = 1.3  # times a day's departure from its shape

_LEVEL_DRIFT = 0.12  # of a load that hardly varies by day
_UNKNOWN_TODAY = 0.1
_FESTIVAL_DOUBT, _HOLIDAY_DOUBT = 0.2, 0.05  # of the load, about the calendar's effects
_USUAL_DEPARTURE, _PRIOR_DAYS = 0.08, 2
_BAND = 1.2  # standard deviations
_NEAR_ZERO = 0.1  # of the mean load, under which a period's departure is no longer taken in proportion


class LoadVariation:
    """Of the book's load, or of a prospect's `history`. Sizes are parts of the load."""

    def __init__(self, book: Book, history: Series | None = None) -> None:
        self._calendar = calendar = book.day_types
        load = _joint_load(book) if history is None else history[-DRIFT_DAYS:]
        if not load.values.any():
            load = Series(np.array([book.first_unmetered_day - 1]), np.ones((1, book.periods)))
        self.last_reading, self.may_export = load.dates[-1], bool(load.values.min() < 0)
        effects = CalendarEffects(calendar, [load]).on(load.dates, [0])
        [adjusted] = without_effects(load.dates, load.values[None], effects)
        works = calendar.of(load.dates) == WORKDAY
        plain = 1.05 - festival_lull(calendar, load.dates)
        usual = moving_mean(
            neighbours(load.dates) * np.where(works[:, None] == works, 1, 0.2) * plain, adjusted
        )
        size = np.maximum(np.abs(usual).mean(axis=1, keepdims=True), _NEAR_ZERO * np.abs(adjusted).mean())
        self._misses = ((adjusted - usual) / size)[-RECENT_DAYS:]
        shape = (usual / size)[-RECENT_DAYS:]
        self.departures = Series(
            load.dates[-RECENT_DAYS:], self._misses * shape / np.maximum(shape**2, _NEAR_ZERO**2)
        )
        energy = total(np.abs(adjusted))[:, None]
        self._levels = Series(load.dates, np.log(energy + _NEAR_ZERO * energy.mean()))[plain > 0.8]

    @cached_property
    def level_drift(self) -> float:
        prior = float(np.hypot(_LEVEL_DRIFT, self._misses.mean(axis=1).std()))
        return drift_size(self._levels, prior) if self._levels else prior

    def drift_so_far(self, days: Dates) -> Days:
        return drift_so_far(days, self.last_reading, _UNKNOWN_TODAY)

    def calendar_doubt(self, days: Dates) -> Days:
        """The standard deviation of what the calendar does to each day."""
        lull = festival_lull(self._calendar, np.append(days, self.last_reading))
        festival = _FESTIVAL_DOUBT * np.sqrt(np.abs(lull[:-1] - lull[-1]))
        return np.asarray(np.maximum(festival, _HOLIDAY_DOUBT * (self._calendar.of(days) == HOLIDAY)))

    def margin(self, days: Dates, load: DaysByPeriods) -> DaysByPeriods:
        """Half the width of the band about this forecast that holds 80% of outcomes."""
        count, size = len(self._misses), np.abs(load).mean(axis=1, keepdims=True)
        drift = self.drift_so_far(days)[:, None]
        seen = np.quantile(np.abs(self._misses), 0.8, axis=0) ** 2 * (1 + (SHAPE_DRIFT * drift) ** 2)
        fast = ((count - 1) * seen + _PRIOR_DAYS * (_BAND * _USUAL_DEPARTURE) ** 2) / (
            count - 1 + _PRIOR_DAYS
        )
        slow = _BAND**2 * ((self.level_drift * drift) ** 2 + self.calendar_doubt(days)[:, None] ** 2)
        return np.asarray(np.sqrt(fast * size**2 + slow * load**2))


def _joint_load(book: Book) -> Series:
    """The sum of the meters, scaled up for those that a day lacks: joining and leaving are not variation."""
    days = book.metered_days[-DRIFT_DAYS:]
    load, present = np.zeros((len(days), book.periods)), np.zeros(len(days))
    for customer in book.customers.values():
        if meter := customer.meter[customer.meter.dates.searchsorted(days[0]) :] if len(days) else None:
            rows = days.searchsorted(meter.dates)
            load[rows] += meter.values
            present[rows] += np.abs(meter.values[-RECENT_DAYS:]).mean()
    return Series(days, load / np.maximum(present, 1e-300)[:, None])
