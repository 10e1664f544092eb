"""The ways in which prices and load may go, drawn from the book's own past."""

from functools import cached_property

import numpy as np

from dualtier.book.schema import Book
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, DaysByPeriods, Floats

PATHS = 400
_HISTORY_DAYS, _SHORT_HISTORY, _RUN_DAYS = 60, 21, 5


def expected_price(book: Book, days: Dates) -> DaysByPeriods:
    """The recent mean in each period, unless the book has a view of the month."""
    usual = book.real_time_price.values[-_HISTORY_DAYS:].mean(axis=0)
    price = np.tile(usual, (len(days), 1))
    for month, view in book.expected_price.items():
        within = days.astype("datetime64[M]") == np.datetime64(month)
        price[within] = view if isinstance(view, list) else usual - usual.mean() + view
    return price


class PathModel:
    """Equally likely paths, each [paths, days, periods]. Prices do not depend on whose load is asked for."""

    def __init__(self, book: Book, days: Dates, seed: int) -> None:
        self._book, self._days, self._history = book, days, book.real_time_price[-_HISTORY_DAYS:]
        self._random = random = np.random.default_rng(seed)
        known, steps = len(self._history), np.arange(len(days))
        starts = random.integers(known, size=(PATHS, len(days) // _RUN_DAYS + 1))
        self._drawn = (starts[:, steps // _RUN_DAYS] + steps % _RUN_DAYS) % known
        self._load_drift = self._drift(0.12 * random.normal(size=(PATHS // 2, len(days) + 1, 1)))

    @cached_property
    def real_time(self) -> Floats:
        past, size = self._history.values, (PATHS // 2, len(self._days) + 1)
        departures = (past - past.mean(axis=0))[self._random.integers(len(past), size=size)]
        shocks = 0.8 * self._random.choice([-1, 1], size=(*size, 1)) * departures
        shocks += 0.15 * abs(past.mean()) * self._random.normal(size=(*size, 1))
        expected = expected_price(self._book, self._days)
        moves = (past - _moving_mean(self._history))[self._drawn] + self._drift(shocks)
        price = (past.mean(axis=0) + moves).clip(past.min(), past.max())
        return np.asarray(price - price.mean(axis=0) + expected)

    @cached_property
    def day_ahead(self) -> Floats:
        past = self._history
        spread = (self._book.day_ahead_price.on(past.dates, past.values) - past.values)[self._drawn]
        return np.asarray(self.real_time + spread - spread.mean(axis=0))

    def load_factor(self, history: Series | None = None) -> Floats:
        """On the forecast of the book's load, or on that of a prospect with this history."""
        book, dates = self._book, self._history.dates
        fast = np.zeros((2, len(dates), book.periods))
        for meter in [history] if history is not None else [each.meter for each in book.customers.values()]:
            if (has := meter.has(dates)).any():
                own = Series(dates[has], meter.on(dates[has]))
                fast[:, has] += own.values, _moving_mean(own)
        load, usual = fast
        moves = (load - usual) * usual / (usual**2 + (0.1 * np.abs(usual).mean()) ** 2 + 1e-300)
        factor = np.maximum(1 + moves, 0.01)[self._drawn] * np.exp(self._load_drift)
        factor /= factor.mean(axis=0)
        if history is None:
            factor[:, self._days < book.first_unmetered_day] = 1
        return np.asarray(factor)

    def warnings(self) -> list[Notice]:
        if len(self._history) >= _SHORT_HISTORY:
            return []
        message = _(
            "The book has prices for only {days} days, which say little about how far they can move. The "
            "bad case may be too mild. Add earlier prices, {wanted} days or more if you can.",
            days=len(self._history),
            wanted=_HISTORY_DAYS,
        )
        return [Notice(code="short_history", message=message, pointer="/real_time_price")]

    def _drift(self, shocks: Floats) -> Floats:
        keep = 0.5 ** (1 / 45)
        shocks[:, 0] *= 0.55
        for day in range(1, shocks.shape[1]):
            shocks[:, day] = keep * shocks[:, day - 1] + np.sqrt(1 - keep**2) * shocks[:, day]
        return np.concatenate([shocks[:, 1:], -shocks[:, 1:]])


def _moving_mean(series: Series) -> DaysByPeriods:
    weights = np.exp(-0.5 * ((series.dates[:, None] - series.dates).astype(float) / 7) ** 2)
    return np.asarray(weights @ series.values / weights.sum(axis=1, keepdims=True))
