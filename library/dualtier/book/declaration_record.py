"""What a lean would have made on the book's own past."""

import numpy as np

from dualtier.book.declaration_schema import DeclarationRecord, DeclaredDay
from dualtier.book.lean import Spread
from dualtier.book.schema import Book
from dualtier.book.served_load import ServedLoad
from dualtier.book.trials import FEWEST_DAYS, standard_error, with_readings
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, Floats
from dualtier.settlement.wholesale import Purchases, SpotPrices

_LEAST_AGE, _MOST_AGE = 2, 14  # a declaration is made the day before, which is then not over
_DAYS_IF_LEANING, _DAYS_IF_NOT, _WORST_DAYS = 180, 28, 5


class DeclarationTrials:
    """Each trial's prices and readings are as old as those of the declaration for `day`."""

    def __init__(self, book: Book, day: np.datetime64, lean: float) -> None:
        self._book, self._lean = book, lean
        self._price_age, self._meter_age = (
            int(np.clip((day - first).astype(int) + 1, _LEAST_AGE, _MOST_AGE))
            for first in (book.first_open_day, book.first_unmetered_day)
        )
        self._made: dict[np.datetime64, Floats] = {}

    def days(self) -> Dates:
        """The latest first."""
        book = self._book
        days = np.intersect1d(book.real_time_price.dates, book.day_ahead_price.dates)
        days = days[book.metered_days.searchsorted(days - self._meter_age, "right") >= FEWEST_DAYS]
        return days[self._load(days).any(axis=1)][::-1][: _DAYS_IF_LEANING if self._lean else _DAYS_IF_NOT]

    def add(self, day: np.datetime64) -> None:
        known = with_readings(
            self._book.known_on(day - self._price_age + 1, self._meter_age - self._price_age)
        )
        if spread := Spread.of(known):
            [forecast] = ServedLoad.of(known, np.array([day])).total
            self._made[day] = np.array([forecast, spread.leaned(forecast, self._lean)])

    def record(self) -> DeclarationRecord | None:
        if not self._made:
            return None
        dates = np.array(sorted(self._made))
        forecast, declared = np.stack([self._made[day] for day in dates], axis=1)
        load, band = self._load(dates), self._book.rules.declaration_band
        plain_cost, _ = self._settled(Series(dates, forecast), load)
        cost, recovery = self._settled(Series(dates, declared), load)
        gain, size = plain_cost - cost, np.abs(load).sum(axis=1)
        days = [
            DeclaredDay(date=day, energy=load[row].sum(), gain=gain[row], recovery=recovery[row])
            for row, day in enumerate(dates.tolist())
        ]
        error, per_mwh = standard_error(dates, gain, size), gain.sum() / size.sum()
        return DeclarationRecord(
            start=days[0].date,
            end=days[-1].date,
            energy=load.sum(),
            gain=gain.sum(),
            gain_per_mwh=per_mwh,
            standard_error=error,
            has_paid=error is not None and bool(per_mwh > 2 * error),
            recovery=recovery.sum(),
            error=np.abs(forecast - load).sum() / size.sum(),
            outside_band=None if band is None else (np.abs(declared - load) > band * np.abs(load)).mean(),
            days=days,
            worst_days=sorted((day for day in days if day.gain < 0), key=lambda day: day.gain)[:_WORST_DAYS],
        )

    def _load(self, days: Dates) -> Floats:
        load = np.zeros((len(days), self._book.periods))
        for customer, served in zip(self._book.customers.values(), self._book.served(days), strict=True):
            load[served] += customer.meter.on(days[served])
        return load

    def _settled(self, declared: Series, load: Floats) -> tuple[Floats, Floats]:
        """By day, the cost with recovery, and the recovery. Contracts cost the same whatever is declared."""
        book, days = self._book, declared.dates
        real_time, day_ahead = book.real_time_price.on(days), book.day_ahead_price.on(days)
        prices = SpotPrices(real_time, day_ahead, reference=real_time)
        purchases = Purchases(0 * load, 0 * load, declared.values, declared.has(days))
        recovery = purchases.declaration_recovery(load, prices, book.rules.declaration_band)
        return sum(purchases.costs(load, prices).values(), recovery).sum(axis=1), recovery.sum(axis=1)
