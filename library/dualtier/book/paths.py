"""The ways in which prices and load may go, drawn from the book's own past.

Each path has a fast part, which is runs of past days' departures, and a slow drift of level and shape. Load
takes the same days and the same drifts as prices, so the two move together as they have done.
"""

from functools import cached_property

import numpy as np

from dualtier.book.load_variation import SHAPE_DRIFT, LoadVariation
from dualtier.book.price_variation import PriceVariation
from dualtier.book.schema import Book
from dualtier.book.variation import KEPT, RECENT_DAYS, drift_so_far
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, DaysByPeriods, Floats

_PATHS, _RUN_DAYS, _SHORT_HISTORY = 400, 5, 21
_UNKNOWN_TODAY = 0.55  # of the prices' drift: the recent mean is itself an estimate
_SIZE_DOUBT = 0.2  # in the logarithm of a drift's size
_USUAL_CORRELATION, _PRIOR_DAYS = 0.4, 30  # of a day's load and price
_RIDGE_DAYS = 10
# What holds from day to day holds only loosely from month to month. Were it the same on every path, a hedge
# would lean on it, and promise too much.
_CARRIES_OVER, _CORRELATION_DOUBT, _RESPONSE_DOUBT = 0.4, 0.8, 0.5


def expected_price(book: Book, days: Dates) -> DaysByPeriods:
    """The mean of the paths' real-time prices, and of their day-ahead ones."""
    return PriceVariation(book).expected(days)


class PathModel:
    """Equally likely paths, each [paths, days, periods]. Prices do not depend on whose load is asked for."""

    def __init__(self, book: Book, days: Dates, seed: int) -> None:
        self._book, self._days, self._prices = book, days, PriceVariation(book)
        random, known, steps = np.random.default_rng(seed), len(self._prices.recent), np.arange(len(days))
        starts = random.integers(known, size=(_PATHS, len(days) // _RUN_DAYS + 1))
        self._drawn = (starts[:, steps // _RUN_DAYS] + steps % _RUN_DAYS) % known
        drifts = _drifts(random, len(days), 3 + known)
        self._price_level, self._load_drifts = drifts[..., 0], np.moveaxis(drifts[..., 1:3], 2, 0)
        self._shape = drifts[..., 3:] / np.sqrt(known)
        self._response_doubt, self._correlation_doubt = np.tile(
            random.normal(size=(2, _PATHS // 2, 1)), (2, 1)
        )

    @cached_property
    def real_time(self) -> Floats:
        prices, days = self._prices, self._days
        so_far = drift_so_far(days, self._book.first_open_day - 1, _UNKNOWN_TODAY)
        price = prices.departures.values[-RECENT_DAYS:][self._drawn]
        price += (self._shape * so_far[:, None]) @ prices.shape_drifts
        response = 1 + (prices.response - 1) * (_CARRIES_OVER + _RESPONSE_DOUBT * self._response_doubt)
        price += (prices.level_drift * so_far * self._price_level)[..., None] * response[:, None]
        # Held about the history's mean, so that a view far from it moves the paths and does not flatten them.
        floor, cap = np.subtract.outer(prices.limits(), prices.recent.values.mean(axis=0))
        price.clip(floor, cap, out=price)
        cleared = prices.cleared(days)
        price[:, cleared] = self._spreads[self._drawn[:, cleared]]
        price += prices.expected(days) - price.mean(axis=0)
        return np.asarray(price)

    @cached_property
    def day_ahead(self) -> Floats:
        spread = self._spreads[self._drawn]
        return np.asarray(self.real_time - spread + spread.mean(axis=0))

    def load_factor(self, history: Series | None = None) -> Floats:
        """On the forecast of the book's load, or on that of a prospect with this history."""
        book, days, load = self._book, self._days, LoadVariation(self._book, history)
        slope, daily = _link(load.departures, self._prices.departures)
        departures, so_far = self._load_departures(load.departures, slope), load.drift_so_far(days)
        correlation = np.tanh(_CARRIES_OVER * daily + _CORRELATION_DOUBT * self._correlation_doubt)
        level, calendar = correlation * self._price_level + np.sqrt(1 - correlation**2) * self._load_drifts
        shape_drifts = SHAPE_DRIFT * (departures - departures.mean(axis=1, keepdims=True))
        factor = (1 + departures)[self._drawn]
        factor += (self._shape * so_far[:, None]) @ shape_drifts
        factor *= np.exp(load.level_drift * so_far * level + load.calendar_doubt(days) * calendar)[..., None]
        if load.may_export:
            factor += 1 - factor.mean(axis=0)
        else:
            factor /= factor.clip(1e-6, out=factor).mean(axis=0)
        priced = self._prices.departures.has(days)
        factor[:, priced] *= np.maximum(1 + slope * self._prices.departures.on(days[priced]), 0)
        if history is None:
            factor[:, days < book.first_unmetered_day] = 1
        return np.asarray(factor)

    def warnings(self) -> list[Notice]:
        if len(self._prices.recent) >= _SHORT_HISTORY:
            return []
        message = _(
            "The book has prices for only {days} days, which say little about how far they can move. The "
            "bad case may be too mild. Add earlier prices, {wanted} days or more if you can.",
            days=len(self._prices.recent),
            wanted=RECENT_DAYS,
        )
        return [Notice(code="short_history", message=message, pointer="/real_time_price")]

    @cached_property
    def _spreads(self) -> DaysByPeriods:
        """Real-time less day-ahead, on the recent days."""
        recent = self._prices.recent
        return np.asarray(recent.values - self._book.day_ahead_price.on(recent.dates, recent.values))

    def _load_departures(self, own: Series, slope: Floats) -> DaysByPeriods:
        """On the days that are drawn. One with no reading takes what its prices imply, and another's rest."""
        prices = self._prices.departures
        rest = own.values - slope * prices.on(own.dates)
        drawn = prices[-RECENT_DAYS:]
        return own.on(drawn.dates, slope * drawn.values + np.resize(rest, drawn.values.shape))


def _link(load: Series, prices: Series) -> tuple[Floats, float]:
    """How load has departed with prices: the slope in each period, and the correlation of whole days."""
    days = np.intersect1d(load.dates, prices.dates)
    ours, theirs = load.on(days), prices.on(days)
    ridge = _RIDGE_DAYS * (prices.values**2).mean() + 1e-9
    slope = (ours * theirs).sum(axis=0) / ((theirs**2).sum(axis=0) + ridge)
    ours, theirs = ours.mean(axis=1), theirs.mean(axis=1)
    seen = ours @ theirs / (np.linalg.norm(ours) * np.linalg.norm(theirs) + 1e-300)
    return slope, float((len(days) * seen + _PRIOR_DAYS * _USUAL_CORRELATION) / (len(days) + _PRIOR_DAYS))


def _drifts(random: np.random.Generator, days: int, count: int) -> Floats:
    """[paths, days, count], each of variance 1, in mirrored pairs. A pair's size is itself in doubt."""
    drifts = random.standard_normal((days, _PATHS // 2, count))
    for day in range(1, days):
        drifts[day] = KEPT * drifts[day - 1] + np.sqrt(1 - KEPT**2) * drifts[day]
    drifts *= random.lognormal(-(_SIZE_DOUBT**2), _SIZE_DOUBT, (_PATHS // 2, 1))
    return np.concatenate([drifts, -drifts], axis=1).swapaxes(0, 1)
