"""How the forecast would have done on the book's own past, beside the rules that a desk would use."""

from collections import defaultdict
from typing import get_args

import numpy as np

from dualtier.book.expected_load import ExpectedLoad
from dualtier.book.forecast_schema import CustomerError, ForecastRecord, HorizonError, PlainRule, RuleError
from dualtier.book.load_variation import LoadVariation
from dualtier.book.schema import Book
from dualtier.book.trials import FEWEST_DAYS, standard_error, with_readings
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, Floats

_MOST_TRIALS, _MOST_DRIVERS = 30, 10
_DAYS_APART = 3  # so that every weekday has its turn


def plain_forecasts(meter: Series, days: Dates) -> Floats:
    """[rules, days, periods]. A weekday that the last four weeks' readings lack takes the last day."""
    recent = meter[-28:]
    same_weekday = (days[:, None] - recent.dates).astype(int) % 7 == 0
    latest = -1 - same_weekday[:, ::-1].argmax(axis=1)
    return np.stack(
        np.broadcast_arrays(recent.values[-1], recent.values[latest], recent.values[-7:].mean(axis=0))
    )


def trial_days(book: Book) -> Dates:
    """The first day of each trial, the latest first. Each follows a metered day, and is one."""
    days = book.metered_days[FEWEST_DAYS - 1 :]
    return np.intersect1d(days, days + 1)[::-_DAYS_APART][:_MOST_TRIALS]


class ForecastTrials:
    """A customer counts on the days on which it was served and metered, if it had been metered before."""

    def __init__(self, book: Book, days_ahead: int) -> None:
        self._book, self._days_ahead = book, days_ahead
        self._by_day: dict[str, list[np.ndarray]] = defaultdict(list)
        self._by_customer: dict[str, Floats] = defaultdict(lambda: np.zeros(3))

    def add(self, first: np.datetime64) -> None:
        known = with_readings(self._book.known_on(first))
        days = first + np.arange(self._days_ahead)
        meters = [self._book.customers[key].meter for key in known.customers]
        counts = known.served(days) & np.array([meter.has(days) for meter in meters])
        if not (metered := counts.any(axis=0)).any():
            return
        days, counts = days[metered], counts[:, metered, None]
        actual = np.array([meter.on(days) for meter in meters]) * counts
        expected = ExpectedLoad(known, known.customers).on(days) * counts
        load, forecast = actual.sum(axis=0), expected.sum(axis=0)
        plain = sum(
            plain_forecasts(each.meter, days) * own
            for each, own in zip(known.customers.values(), counts, strict=True)
        )
        miss, misses = forecast - load, expected - actual
        for name, values in {
            "date": days,
            "days_ahead": (days - first).astype(int) + 1,
            "size": np.abs(load).sum(axis=1),
            "miss": np.abs(miss).sum(axis=1),
            "excess": miss.sum(axis=1),
            "inside": (np.abs(miss) <= LoadVariation(known).margin(days, forecast) + 1e-9).mean(axis=1),
            "plain": np.abs(plain - load).sum(axis=2).T,
        }.items():
            self._by_day[name].append(values)
        parts = [each.sum(axis=(1, 2)) for each in (misses * np.sign(miss), np.abs(misses), np.abs(actual))]
        for key, own in zip(known.customers, np.transpose(parts), strict=True):
            self._by_customer[key] += own

    def record(self) -> ForecastRecord | None:
        rows = {name: np.concatenate(parts) for name, parts in self._by_day.items()}
        if not rows or not rows["size"].any():
            return None
        days, size, miss, plain = rows["date"], rows["size"], rows["miss"], rows["plain"].T
        ranks = plain.sum(axis=1).argsort(kind="stable")
        return ForecastRecord(
            start=days.min().item(),
            end=days.max().item(),
            forecasts=len(self._by_day["date"]),
            error=miss.sum() / size.sum(),
            bias=rows["excess"].sum() / size.sum(),
            inside_band=rows["inside"].mean(),
            plain_rules=[
                RuleError(
                    rule=get_args(PlainRule)[rule],
                    error=plain[rule].sum() / size.sum(),
                    standard_error=standard_error(days, plain[rule] - miss, size),
                )
                for rule in ranks
            ],
            by_days_ahead=[
                HorizonError(
                    days_ahead=ahead,
                    error=miss[own].sum() / size[own].sum(),
                    plain_error=plain[ranks[0], own].sum() / size[own].sum(),
                )
                for ahead in np.unique(rows["days_ahead"]).tolist()
                if size[own := rows["days_ahead"] == ahead].any()
            ],
            drivers=self._drivers(),
        )

    def _drivers(self) -> list[CustomerError]:
        all_misses, _, all_energy = np.sum([*self._by_customer.values()], axis=0)
        ranked = sorted(self._by_customer.items(), key=lambda each: -each[1][0])
        return [
            CustomerError(
                id=key,
                share_of_error=part / all_misses,
                share_of_energy=energy / all_energy,
                error=miss / energy if energy else None,
            )
            for key, (part, miss, energy) in ranked[:_MOST_DRIVERS]
            if part > 1e-9 * all_energy
        ]
