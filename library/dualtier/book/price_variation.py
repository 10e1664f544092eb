"""What the book's history says of prices: their mean, the calendar's effects, and how they vary."""

from functools import cached_property

import numpy as np

from dualtier.book.calendar import HOLIDAY, SATURDAY, SUNDAY, days_of_months
from dualtier.book.calendar_effects import festival_lull
from dualtier.book.schema import Book
from dualtier.book.variation import DRIFT_DAYS, RECENT_DAYS, drift_size, moving_mean, neighbours
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, DaysByPeriods, Flags, Floats, Periods

# Of Saturday, Sunday, a holiday and the Spring Festival, as parts of the price level.
_USUAL_EFFECTS = np.array([-0.03, -0.06, -0.12, -0.25])
_EFFECT_DOUBT = 0.12  # the standard deviation of each
_PRIOR_DAYS = 4  # which weigh as much as an even response
_LEVEL_DRIFT = 0.12  # of a price that hardly varies by day
_DRIFT_PER_DEPARTURE = 0.8
_HALF_LIFE = 14  # days
_DAYS_AT_A_LIMIT = 3


class PriceVariation:
    def __init__(self, book: Book) -> None:
        self._book, self._year = book, book.real_time_price[-DRIFT_DAYS:]
        self.recent = book.real_time_price[-RECENT_DAYS:]
        self.level = float(np.abs(self.recent.values).mean())
        weights, features = neighbours(self._year.dates), self._features(self._year.dates)
        steps, changes = (each - moving_mean(weights, each) for each in (features, self._year.values))
        usual = self.level * _USUAL_EFFECTS[:, None]
        noise = changes.mean(axis=1).var() / (_EFFECT_DOUBT * self.level + 1e-9) ** 2
        self._effects = usual + np.linalg.solve(
            steps.T @ steps + max(noise, 0.5) * np.eye(len(usual)), steps.T @ (changes - steps @ usual)
        )
        self._adjusted = self._year.values - features @ self._effects
        self.departures = Series(self._year.dates, changes - steps @ self._effects)

    @cached_property
    def usual(self) -> Periods:
        """The recent mean of a plain workday. A festival's low prices are not taken for the new level."""
        weights = 0.5 ** ((self.recent.dates[-1] - self.recent.dates).astype(float) / _HALF_LIFE)
        return np.asarray(weights @ self._adjusted[-RECENT_DAYS:] / weights.sum())

    def expected(self, days: Dates) -> DaysByPeriods:
        """A view of a month sets the mean of its open days. Without one, a day-ahead price stands."""
        book, price, cleared = self._book, self._by_calendar(days), self.cleared(days)
        for month, view in book.expected_price.items():
            whole = days_of_months(month)
            if (within := np.isin(days, whole)).any():
                mean = self._by_calendar(whole[whole >= min(book.first_open_day, whole[-1])]).mean(axis=0)
                price[within] += view - (mean if isinstance(view, list) else mean.mean())
                cleared &= ~within
        price[cleared] = book.day_ahead_price.on(days[cleared])
        return price

    def cleared(self, days: Dates) -> Flags:
        """The open days whose day-ahead price is out."""
        return self._book.day_ahead_price.has(days) & (days >= self._book.first_open_day)

    @cached_property
    def response(self) -> Periods:
        """How far each period's price moves when the day's mean moves by 1."""
        departures = self.departures.values[-RECENT_DAYS:]
        daily = departures.mean(axis=1)
        prior = _PRIOR_DAYS * (daily**2).mean() + 1e-9
        return np.asarray((daily @ departures + prior) / (daily @ daily + prior))

    @cached_property
    def level_drift(self) -> float:
        daily = self.departures.values[-RECENT_DAYS:].mean(axis=1)
        prior = np.hypot(_LEVEL_DRIFT * self.level, _DRIFT_PER_DEPARTURE * daily.std())
        return drift_size(Series(self._year.dates, self._adjusted.mean(axis=1, keepdims=True)), prior)

    @cached_property
    def shape_drifts(self) -> DaysByPeriods:
        """The ways in which the day's shape may drift: as each recent day's departed."""
        recent, year = (
            each - np.outer(each.mean(axis=1), self.response)
            for each in (self.departures.values[-RECENT_DAYS:], self._adjusted)
        )
        size = np.sqrt((recent**2).mean()) + 1e-9
        return np.asarray(
            recent * (drift_size(Series(self._year.dates, year), _DRIFT_PER_DEPARTURE * size) / size)
        )

    def limits(self) -> tuple[float, float]:
        """An extreme that was reached on several days is the market's floor or cap. Another can be passed."""
        lowest, highest = self._year.values.min(axis=1), self._year.values.max(axis=1)
        floor, cap = lowest.min(), highest.max()
        return (
            floor - self.level_drift * ((lowest == floor).sum() < _DAYS_AT_A_LIMIT),
            cap + self.level_drift * ((highest == cap).sum() < _DAYS_AT_A_LIMIT),
        )

    def _by_calendar(self, days: Dates) -> DaysByPeriods:
        return np.asarray(self.usual + self._features(days) @ self._effects).clip(*self.limits())

    def _features(self, days: Dates) -> Floats:
        types, lull = self._book.day_types.of(days), festival_lull(self._book.day_types, days)
        return np.column_stack([types == SATURDAY, types == SUNDAY, (types == HOLIDAY) * (1 - lull), lull])
