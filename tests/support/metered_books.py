"""Made-up books whose load and prices follow rules that a test knows."""

import numpy as np

from dualtier.book.consistency import check_book

SHAPE = np.array([1.0, 3.0, 4.0, 2.0])
PRICES = np.array([250.0, 100.0, 400.0, 450.0])


def dates(first, last):
    return np.arange(np.datetime64(first), np.datetime64(last) + 1)


def series(days, rows):
    rows = np.broadcast_to(rows, (len(days), np.shape(rows)[-1]))
    return dict(zip(days.astype(str).tolist(), rows.tolist(), strict=True))


def weekends(days):
    return ~np.is_busday(days)


def no_holidays(first, last):
    """A calendar of plain weeks."""
    names = {6: "saturday", 7: "sunday"}
    return {str(day): names.get(day.isoweekday(), "workday") for day in dates(first, last).tolist()}


def customer(days, rows, **terms):
    return {"meter": series(days, rows), "terms": [{"price": 400} | terms]}


def book_of(customers, days, **fields):
    return check_book(
        {"name": "made up", "real_time_price": series(days, PRICES), "customers": customers} | fields
    )


def noisy_book(seed, days, *, spread=0, **fields):
    """Three customers whose levels wander. Real-time prices lie `spread` above day-ahead ones, on average."""
    random, size = np.random.default_rng(seed), (len(days), len(SHAPE))
    day_ahead = random.normal(PRICES, 40, size)
    customers = {
        key: customer(
            days,
            SHAPE
            * np.exp(random.normal(0, 0.02, (len(days), 1)).cumsum(axis=0) + random.normal(0, 0.08, size)),
        )
        for key in "abc"
    }
    prices = {
        "day_ahead_price": series(days, day_ahead),
        "real_time_price": series(days, day_ahead + random.normal(spread, 50, size)),
    }
    return book_of(customers, days, **prices | fields)


def codes(warnings):
    return [each.code for each in warnings]
