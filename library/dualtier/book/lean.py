"""Which way to lean a declaration: towards the market that has lately been the cheaper."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from dualtier.book.schema import Book
from dualtier.documents.shapes import Floats, Periods

FEWEST_SPREADS = 7
_HALF_LIFE = 20  # days
_LARGEST = 2  # root mean squares, so that one spike does not set the lean for weeks


@dataclass(frozen=True)
class Spread:
    """Real-time less day-ahead, in each period."""

    mean: Periods
    standard_error: Periods

    @classmethod
    def of(cls, book: Book) -> Self | None:
        days = np.intersect1d(book.real_time_price.dates, book.day_ahead_price.dates)
        if len(days) < FEWEST_SPREADS:
            return None
        weights = 0.5 ** ((days[-1] - days).astype(float) / _HALF_LIFE)
        weights /= weights.sum()
        spreads = book.real_time_price.on(days) - book.day_ahead_price.on(days)
        largest = _LARGEST * np.sqrt((weights @ spreads**2).mean())
        spreads = spreads.clip(-largest, largest) @ _within_an_hour(book.periods)
        mean, concentration = weights @ spreads, weights @ weights
        variance = weights @ (spreads - mean) ** 2 / max(1 - concentration, 1e-9)
        return cls(mean, np.sqrt(variance * concentration))

    def leaned(self, forecast: Periods, lean: float) -> Periods:
        """A negative load leans by its size, so that a dearer real time always raises the declaration."""
        z = self.mean / np.maximum(self.standard_error, 1e-9)
        return np.asarray(forecast + lean * np.abs(forecast) * z.clip(-1, 1))


def _within_an_hour(periods: int) -> Floats:
    hours = np.arange(periods) * 24 / periods
    weights = np.exp(-0.5 * ((hours[:, None] - hours + 12) % 24 - 12) ** 2)
    return np.asarray(weights / weights.sum(axis=0))
