"""The time that a hedge, a position and quotes take on made-up books, and the hedge beside a textbook LP.

Times are processor seconds on one thread. Each row runs in a process of its own, for its peak memory.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import dualtier
from dualtier.book.calendar import days_between, days_of_months, months_between
from dualtier.book.paths import PathModel
from dualtier.documents.series import Series
from tests.support.textbook_book import TextbookHedge

PAST = days_between("2026-03-03", "2026-05-31")
COVER = {
    "contract_price": {"follows": {"market": 1}},
    "min": 0.8,
    "max": 1.15,
    "short_factor": 1.1,
    "long_factor": 0.9,
}


def meters(count: int, periods: int, rng: np.random.Generator) -> dict:
    hour = (np.arange(periods) + 0.5) * 24 / periods
    return {
        f"{rng.integers(10**9)}": {
            "meter": Series(
                PAST,
                rng.lognormal(0, 1)
                * 24
                / periods
                * (1 + rng.uniform(-0.3, 0.6) * np.sin((hour - 7) * np.pi / 12))
                * rng.lognormal(0, 0.1, (len(PAST), 1))
                * rng.lognormal(0, 0.05, (len(PAST), periods)),
            )
        }
        for _ in range(count)
    }


def made_up_book(customers: int, periods: int) -> dualtier.book.Book:
    """Half on fixed prices, and half on spot under a cap. Cover is tested by day and period."""
    rng, hour = np.random.default_rng(0), (np.arange(periods) + 0.5) * 24 / periods
    usual = 330 - 250 * np.exp(-(((hour - 12.5) / 3) ** 2)) + 150 * np.exp(-(((hour - 19) / 2) ** 2))
    prices = (usual * rng.lognormal(0, 0.2, (len(PAST), 1)) + rng.normal(0, 50, (len(PAST), periods))).clip(
        -80, 1500
    )
    book = meters(customers, periods, rng)
    for number, each in enumerate(book.values()):
        each["terms"] = [
            {
                "price": {"fixed": rng.uniform(8, 14), "follows": {"real_time": 1}}
                if number % 2
                else rng.uniform(300, 320)
            }
        ]
    yearly = sum(each["meter"].values.sum() for each in book.values()) / len(PAST) * 365
    return dualtier.book.Book(
        name="Made up",
        real_time_price=Series(PAST, prices),
        indices={"market": {"otherwise": usual.tolist()}},
        customers=book,
        trades={"annual": {"start": "2026-01-01", "end": "2026-12-31", "energy": 0.4 * yearly, "price": 305}},
        rules={
            "fees": 7,
            "price_cap": 380,
            "margin_refund": {"threshold": 10, "share": 0.8},
            "cover": [COVER | {"over": "day", "by_period": True}],
        },
    )


def offers(book: dualtier.book.Book, months: list[str], blocks: int) -> dict:
    """For each month, equal blocks of hours, at 3 either side of their past mean."""
    found = {}
    for month in months:
        first, last = days_of_months(month)[[0, -1]].tolist()
        for block in range(blocks):
            shape = np.arange(book.periods) * blocks // book.periods == block
            price = float(book.real_time_price.values[-60:, shape].mean())
            found[f"{month} {block}"] = {
                "start": str(first),
                "end": str(last),
                "shape": (1.0 * shape).tolist(),
                "buy_price": price + 3,
                "sell_price": price - 3,
            }
    return found


def timed(function, *arguments, **options):
    began = time.process_time()
    return function(*arguments, **options), time.process_time() - began


def against_highs() -> str:
    """Our time is that of the whole call. The peer's leaves out building its LP."""
    book, days = made_up_book(4, 24), days_of_months("2026-06")
    paths = PathModel(book, days, seed=0)
    tables = {
        "real_time_price": paths.real_time,
        "day_ahead_price": paths.day_ahead,
        "load_factor": paths.load_factor(),
    }
    options = {
        "offers": offers(book, ["2026-06"], 24),
        "paths": {"dates": days.astype(str).tolist()}
        | {name: table[:100].tolist() for name, table in tables.items()},
        "load": {
            key: Series(days, each.meter.values[-30:]).to_json() for key, each in book.customers.items()
        },
    }
    ours, seconds = timed(dualtier.book.hedge, book, **options, last_month="2026-06", lot=0)
    plain = book.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    plain["indices"]["market"]["months"] = {}
    best, peer = timed(TextbookHedge(plain, options, ["2026-06"]).best_objective)
    short = (best - ours.after.objective) / ours.after.energy
    return f"{seconds:.2f} s against HiGHS's {peer:.1f}: {peer / seconds:.0f} times, {short:.4f} a MWh short"


def hedge_of(periods: int, last_month: str, blocks: int) -> str:
    book = made_up_book(100, periods)
    products = offers(book, months_between("2026-06", last_month), blocks)
    return f"{timed(dualtier.book.hedge, book, products, last_month=last_month)[1]:.1f} s"


def position_of(customers: int) -> str:
    return f"{timed(dualtier.book.position, made_up_book(customers, 96))[1]:.1f} s"


def quotes_of(prospects: int, periods: int) -> str:
    book, listed = made_up_book(100, periods), meters(prospects, periods, np.random.default_rng(1))
    products = offers(book, ["2026-07"], 24) | offers(book, ["2026-08", "2026-09"], 3)
    return f"{timed(dualtier.book.quote, book, listed, offers=products)[1]:.1f} s"


ROWS = {
    "highs": ("a month's hedge, 24 offers, 100 paths", against_highs),
    "month": ("a month's hedge, 24 offers", hedge_of, 24, "2026-06", 24),
    "month-96": ("the same on 96 periods", hedge_of, 96, "2026-06", 24),
    "year": ("a year's hedge, 36 offers", hedge_of, 24, "2027-05", 3),
    "quarter": ("a quarter's hedge, 72 offers", hedge_of, 24, "2026-08", 24),
    "position": ("the position of 2,000 customers of 96 periods", position_of, 2000),
    "quotes": ("200 prospects for a quarter, 30 offers", quotes_of, 200, 24),
}


def measured(name: str) -> str:
    title, function, *arguments = ROWS[name]
    with threadpool_limits(1):
        dualtier.book.position(made_up_book(1, 1))  # so that loading libraries is not counted
        figure = function(*arguments)
    return f"{title}: {figure}; peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=list(ROWS), help=f"any of: {', '.join(ROWS)}")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for line in pool.map(measured, parser.parse_args().rows):
            print(line, flush=True)
