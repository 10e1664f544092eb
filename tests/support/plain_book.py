"""A made-up book that is simple enough to work by hand.

One customer uses 1 MWh in every hour, at 320. April is known, at a spot price of 300. May, of 744 hours, is
at 200 or at 400, so that with no contract it makes 744 × 120 or loses 744 × 80.
"""

from tests.support.cases import changed

APRIL = [f"2026-04-{day:02}" for day in range(1, 31)]
MAY = [f"2026-05-{day:02}" for day in range(1, 32)]
IN_MAY = {"start": MAY[0], "end": MAY[-1]}
COVER = {"/rules": {"cover": [{"contract_price": 310, "min": 0.8, "max": 1.1}]}}


def flat(days, value):
    return {day: [value] * 24 for day in days}


def plain_book(changes=None):
    book = {
        "name": "虚构台账",
        "real_time_price": flat(APRIL, 300),
        "customers": {"A1": {"name": "工厂", "meter": flat(APRIL, 1), "terms": [{"price": 320}]}},
        "risk": {"confidence": 0.5, "aversion": 1},
    }
    return changed(book, changes or {})


def may(**options):
    """The options of a job that looks at May alone."""
    paths = {"dates": MAY, "real_time_price": [[[price] * 24] * 31 for price in (200, 400)]}
    return {"last_month": "2026-05", "paths": paths, "load": {"A1": flat(MAY, 1)}} | options


def hourly_offers(hours, **prices):
    return {
        f"{hour}点": IN_MAY | prices | {"shape": [float(each == hour) for each in range(24)]}
        for hour in hours
    }
