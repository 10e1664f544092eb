"""Walk a book's forecast, hedge and lean forward on real series, each beside the plain rule of a desk.

python -m benchmarks.book_walk_forward FOLDER [forecast] [hedge] [lean]

MSTL is left out unless statsforecast is installed.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from enum import Enum
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.markets import Markets, book_of, without_gaps
from benchmarks.measuring import header, row
from dualtier import book as desk
from dualtier.book import Book
from dualtier.book.calendar import days_of_months, month_of, months_between
from dualtier.book.expected_load import ExpectedLoad
from dualtier.book.forecast_record import plain_forecasts
from dualtier.book.load_variation import LoadVariation
from dualtier.book.paths import expected_price
from dualtier.book.schema import Terms
from dualtier.book.trades import Trade
from dualtier.book.trials import with_readings
from dualtier.documents.series import Series
from dualtier.settlement.rules import Rules

FEWEST_DAYS = 21
PREMIUM, MARGIN = 5, 30  # over the spot price: of offers, and of the customers' fixed price


def with_error(statistic: Callable[[np.ndarray], float], trials: np.ndarray, blocks: list, form: str) -> str:
    """Trials of one block are alike, so the standard error is that of drawing whole blocks again."""
    labels, random = np.unique(blocks, return_inverse=True)[1], np.random.default_rng(0)
    groups = [trials[labels == each] for each in range(labels.max() + 1)]
    if len(groups) < 3:
        return f"{statistic(trials):{form}}"
    drawn = random.integers(len(groups), size=(500, len(groups)))
    error = np.std([statistic(np.concatenate([groups[each] for each in draw])) for draw in drawn])
    return f"{statistic(trials):{form}} ± {error:{form}}"


class ForecastTrial(NamedTuple):
    """Misses are the forecast's, MSTL's, and then each plain rule's."""

    last_reading: np.datetime64
    day_misses: list[float]
    month_misses: list[float] | None
    inside_band: np.ndarray  # on the day, in the month, and a quarter ahead
    seconds: tuple[float, float]


def mstl(total: Series, ahead: np.ndarray) -> np.ndarray:
    from statsforecast.models import MSTL

    hours = without_gaps(total).values[-56:].ravel()
    return (
        MSTL(season_length=[24, 168])
        .forecast(hours, h=24 * int(ahead.max()))["mean"]
        .reshape(-1, 24)[ahead - 1]
    )


def forecast_trial(book: Book, last: np.datetime64, *, with_mstl: bool) -> ForecastTrial | None:
    """A customer counts on the days that it was metered, if it was on the last day known too."""
    known, ahead = with_readings(book.known_on(last + 1)), np.r_[3, 8:38, 90]
    past = {key: each for key, each in known.customers.items() if each.meter.dates[-1] == last}
    days, month = last + ahead, slice(1, -1)
    counts = np.array([book.customers[key].meter.has(days) for key in past])[..., None]
    if not counts[:, 0].any():
        return None
    load = sum(book.customers[key].meter.on(days) for key in past)
    began = time.process_time()
    forecast = (ExpectedLoad(known, past).on(days) * counts).sum(axis=0)
    between, peer = time.process_time(), np.nan * forecast
    if with_mstl:  # on the total, where one who joined late has its mean on the days before
        dates = known.metered_days
        total = sum(each.meter.on(dates, each.meter.values.mean(axis=0)) for each in past.values())
        peer = mstl(Series(dates, total), ahead[:-1])
        peer = np.vstack([peer, peer[-1]]) * counts.any(axis=0)
    seconds = between - began, time.process_time() - between
    meters = [*zip((each.meter for each in past.values()), counts, strict=True)]
    plain = sum(plain_forecasts(meter, days[:1])[:, 0] * own[0] for meter, own in meters)
    fortnight = sum(meter.values[-14:].mean(axis=0) * own for meter, own in meters)
    inside = np.abs(forecast - load) <= LoadVariation(known).margin(days, forecast) + 1e-9
    inside = np.where(counts.any(axis=0), inside, np.nan).mean(axis=1)
    whole_month = days[-2] <= book.metered_days[-1] and counts[:, month].any()
    return ForecastTrial(
        last,
        [np.abs(each - load[0]).sum() for each in (forecast[0], peer[0], *plain)],
        [abs((each - load)[month].sum()) for each in (forecast, peer, fortnight)] if whole_month else None,
        np.array([inside[0], np.nanmean(inside[month]) if whole_month else np.nan, inside[-1]]),
        seconds,
    )


def over_best_rule(misses: list[list[float]], blocks: list, column: int) -> str:
    if np.isnan(misses[0][column]):
        return ""
    return with_error(
        lambda some: some[:, column].sum() / some[:, 2:].sum(axis=0).min(), np.array(misses), blocks, ".2f"
    )


def forecasts(markets: Markets) -> None:
    meters = [(key, each.meter) for key, each in markets.shandong.customers.items()]
    region, split = markets.region, np.datetime64("2020-01-01")
    header(
        "load",
        "trials",
        "a day",
        "MSTL",
        "a month",
        "MSTL",
        "in the band: day, month, quarter",
        "time over MSTL's",
    )
    for name, books, days_apart, first in (
        ("Shandong, 127 customers", [markets.shandong], 3, None),
        ("Jiangsu", [markets.jiangsu], 3, None),
        ("the region, 2018 and 2019", [book_of({"region": region.before(split)})], 8, None),
        ("the region, 2020 and 2021", [book_of({"region": region})], 8, split),
        ("the unnamed province", [markets.unnamed_province], 1, None),
        ("Shandong, in 12 books", [book_of(dict(meters[each::12])) for each in range(12)], 5, None),
        ("Shandong, one by one", [book_of(dict([each])) for each in meters], 10, None),
    ):
        with_mstl = len(books) == 1 and bool(find_spec("statsforecast"))
        trials = [
            trial
            for book in books
            for last in book.metered_days[FEWEST_DAYS - 1 :: days_apart]
            if last >= (first or last) and (trial := forecast_trial(book, last, with_mstl=with_mstl))
        ]
        months = [each for each in trials if each.month_misses]
        by_day = (
            [each.day_misses for each in trials],
            [each.last_reading.astype(int) // 14 for each in trials],
        )
        by_month = [each.month_misses for each in months], [month_of(each.last_reading) for each in months]
        inside = np.ma.masked_invalid([each.inside_band for each in trials]).mean(axis=0).compressed()
        ours, peer = np.median([each.seconds for each in trials], axis=0)
        row(
            name,
            len(trials),
            *(over_best_rule(*misses, column) for misses in (by_day, by_month) for column in (0, 1)),
            ", ".join(f"{each:.0%}" for each in inside),
            f"{ours / peer:.2f}" if with_mstl else "",
        )


class HedgedMonth(NamedTuple):
    """Money is per MWh of the last fortnight's load."""

    delivered: float
    plain: float
    is_below: bool
    is_above: bool


class Market(Enum):
    """The spot price that offers add their premium to. They are fair where the desk expects that price."""

    OUR_VIEW = "offers at the expected price"
    SHARED_VIEW = "offers at the last 60 days' mean, which the desk expects too"
    STALE = "offers at the last 60 days' mean"


def hedged_month(book: Book, month: str, days_before: int, market: Market) -> HedgedMonth:
    days = days_of_months(month)
    known, span = (
        book.known_on(days[0] - days_before, meter_delay=2),
        {"start": str(days[0]), "end": str(days[-1])},
    )
    prices_seen = (
        expected_price(known, days) if market is Market.OUR_VIEW else known.real_time_price.values[-60:]
    )
    spot = prices_seen.mean(axis=0)
    if market is Market.SHARED_VIEW:
        known = known.changed(expected_price={month: spot.tolist()})
    usual = len(days) * sum(each.meter.values[-14:].mean(axis=0) for each in known.customers.values())
    terms = [Terms(price=float(spot @ usual / usual.sum() + MARGIN))]
    hours = {str(hour): span | {"shape": shape} for hour, shape in enumerate(np.eye(24).tolist())}
    prices = dict(zip(hours, (spot + PREMIUM).tolist(), strict=True))
    advice = desk.hedge(
        known.changed(
            customers={key: each.model_copy(update={"terms": terms}) for key, each in known.customers.items()}
        ),
        {hour: each | {"buy_price": prices[hour]} for hour, each in hours.items()},
        first_month=month,
        last_month=month,
        lot=0,
    )
    happened = book.changed(
        real_time_price=without_gaps(book.real_time_price),
        customers={
            key: each.model_copy(update={"terms": terms, "meter": without_gaps(each.meter)})
            for key, each in book.customers.items()
        },
    )

    def profit(volumes: dict[str, float]) -> float:
        trades = {
            hour: Trade(**hours[hour], energy=energy, price=prices[hour]) for hour, energy in volumes.items()
        }
        return desk.settle(happened.changed(trades=trades), first_month=month, last_month=month).total(
            "profit"
        )

    delivered = profit({each.offer: each.energy for each in advice.trades})
    plain = profit(dict(zip(hours, usual.tolist(), strict=True)))
    worst, best = np.quantile(advice.after.profit_by_path, [0.1, 0.9])
    return HedgedMonth(delivered / usual.sum(), plain / usual.sum(), delivered < worst, delivered > best)


def hedged_months(book: Book, leads: tuple[int, ...], market: Market) -> Iterator[tuple[str, HedgedMonth]]:
    first = max(book.real_time_price.dates[0], book.metered_days[0]) + FEWEST_DAYS
    end = min(book.first_open_day, book.first_unmetered_day)
    for month in months_between(month_of(first), month_of(end))[:-1]:
        for lead in leads:
            if np.datetime64(month, "D") - lead >= first:
                yield month, hedged_month(book, month, lead, market)


def objective(profits: np.ndarray) -> float:
    """The default one, scaled so that a sure profit is worth itself."""
    return (profits.mean() + 0.5 * np.sort(profits)[: max(round(len(profits) / 10), 1)].mean()) / 1.5


def hedge_row(name: str, outcomes: list[tuple[str, HedgedMonth]]) -> None:
    months, trials = [month for month, _ in outcomes], np.array([each for _, each in outcomes])
    row(
        name,
        len(trials),
        f"{objective(trials[:, 0]):.1f}",
        with_error(lambda some: objective(some[:, 0]) - objective(some[:, 1]), trials, months, ".1f"),
        *(with_error(np.mean, trials[:, column], months, ".0%") for column in (2, 3)),
    )


def hedges(markets: Markets) -> None:
    whole = markets.shandong
    stayers = {
        key: each
        for key, each in whole.customers.items()
        if np.isin(whole.metered_days[[0, -1]], each.meter.dates).all()
    }
    often, once = (1, 7, 14, 21), (7,)
    cases = {
        "Shandong": [(whole.changed(customers=stayers), often)],
        "Jiangsu": [(markets.jiangsu, often)],
        "Germany": [(markets.european("Deutschland", "2018-01-01"), (7, 21))],
        "Poland, Sweden, Hungary, Finland": [
            (markets.european(zone, start), once)
            for zone, start in {
                "Polen": "2018-04-01",
                "Schweden": "2019-03-01",
                "Ungarn": "2019-09-01",
                "Finland": "2020-09-01",
            }.items()
        ],
    }
    for market in Market:
        header(
            market.value,
            "hedges",
            "objective",
            "over the plain rule",
            "below the worst tenth",
            "above the best",
        )
        every = []
        for name, books in cases.items():
            outcomes = [each for book, leads in books for each in hedged_months(book, leads, market)]
            hedge_row(name, outcomes)
            every += outcomes
        hedge_row("all", every)


def leans(markets: Markets) -> None:
    header("market", "days", "gain of a lean of 10% in a band of 20%", "has paid")
    for name, book in (("Shandong", markets.shandong), ("the unnamed province", markets.unnamed_province)):
        record = desk.declare(book.changed(rules=Rules(declaration_band=0.2)), lean=0.1).record
        row(
            name,
            len(record.days),
            f"{record.gain_per_mwh:.2f} ± {record.standard_error:.2f}",
            record.has_paid,
        )


def main() -> None:
    parts = {"forecast": forecasts, "hedge": hedges, "lean": leans}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="the market files")
    parser.add_argument("parts", nargs="*", help="all, if none is named")
    arguments = parser.parse_args()
    markets = Markets(arguments.folder)
    for name in arguments.parts or parts:
        parts[name](markets)


if __name__ == "__main__":
    main()
