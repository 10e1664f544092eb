"""A made-up solar-heavy province, and a made-up retailer's customers there, from March to May 2026."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from dualtier.documents.shapes import DaysByPeriods, Floats, Periods

HOURS = np.arange(24) + 0.5
DATES = [date(2026, 3, 1) + timedelta(days=day) for day in range(92)]


def hump(hour: float, width: float) -> Periods:
    return np.exp(-(((HOURS - hour) / width) ** 2))


SUN, MORNING, EVENING = hump(12.5, 3.2), hump(7.5, 1.5), hump(19, 2.2)
OFFICE_HOURS = np.exp(-(((HOURS - 14) / 6) ** 4))
NIGHT = 1 - OFFICE_HOURS
_DAY_SHIFT = np.exp(-(((HOURS - 12.5) / 4.8) ** 4))


class Customer(NamedTuple):
    number: str
    name: str
    kind: str
    megawatts: float
    shape: Periods
    on_sundays: float  # the part of its usual load
    first_day: int = 0


CUSTOMERS = [
    Customer("0010001", "示例化工厂", "continuous plants", 5.6, 1 + 0.04 * OFFICE_HOURS, 1),
    Customer("0010002", "示例造纸厂", "continuous plants", 3.4, 1 + 0.08 * NIGHT, 0.95),
    Customer("0010003", "示例数据中心", "continuous plants", 2.2, 1 + 0.1 * SUN, 1),
    Customer("0010004", "示例纺织厂", "continuous plants", 1.6, 1 + 0.15 * _DAY_SHIFT, 0.85),
    Customer("0020001", "示例机械厂", "daytime trade", 2.4, 0.25 + _DAY_SHIFT, 0.5),
    Customer("0020002", "示例食品厂", "daytime trade", 1.5, 0.4 + _DAY_SHIFT, 0.8),
    Customer("0020003", "示例家具厂", "daytime trade", 0.7, 0.12 + _DAY_SHIFT, 0.3),
    Customer("0020004", "示例写字楼", "daytime trade", 0.9, 0.25 + OFFICE_HOURS, 0.5),
    Customer("0020005", "示例商场", "daytime trade", 1.2, 0.2 + OFFICE_HOURS + 0.6 * EVENING, 1.15),
    Customer("0030001", "示例铸造厂", "night shifts", 2.6, 0.35 + NIGHT * (1 - EVENING), 0.8),
    Customer("0030002", "示例冷库", "night shifts", 1.1, 0.6 + NIGHT, 1),
    Customer("0030003", "示例充电站", "night shifts", 0.6, 0.3 + NIGHT + 0.5 * EVENING, 1, first_day=40),
]
PROSPECTS = [
    Customer("0040001", "示例服装厂", "daytime trade", 0.8, 0.15 + _DAY_SHIFT, 0.4, first_day=31),
    Customer("0040002", "示例玻璃厂", "continuous plants", 1.4, 1 + 0.03 * NIGHT, 1, first_day=31),
    Customer("0040003", "示例酒店", "daytime trade", 0.4, 0.5 + 0.3 * MORNING + EVENING, 1.1, first_day=31),
    Customer("0040004", "示例泵站", "night shifts", 0.5, 0.2 + NIGHT * (1 - EVENING), 1, first_day=61),
]


def _lasting(rng: np.random.Generator, memory: float) -> Floats:
    """[days, 1] of standard deviation 1, in which each day is partly like the one before."""
    days = rng.normal(size=(len(DATES), 1))
    for day in range(1, len(days)):
        days[day] = memory * days[day - 1] + np.sqrt(1 - memory**2) * days[day]
    return days


def _weather() -> tuple[Floats, Floats]:
    """How tight each day's market is, and how sunny. Prices and loads both follow the first."""
    rng = np.random.default_rng(2026)
    return _lasting(rng, 0.6), rng.beta(3, 2, (len(DATES), 1))


def spot_market() -> tuple[DaysByPeriods, DaysByPeriods]:
    """Day-ahead and real-time prices, in CNY/MWh."""
    rng, (tight, sunshine) = np.random.default_rng(1), _weather()
    evening = 120 + 45 * np.exp(0.9 * tight)
    day_ahead = 365 + 32 * tight + 45 * MORNING + evening * EVENING - 540 * sunshine * SUN
    day_ahead = day_ahead + rng.normal(0, 14, day_ahead.shape)
    surprise = 22 * _lasting(rng, 0) + 70 * _lasting(rng, 0) * SUN + rng.normal(0, 24, day_ahead.shape)
    return day_ahead.clip(-80, 1500).round(2), (day_ahead + surprise).clip(-80, 1500).round(2)


def meters(customers: list[Customer] = CUSTOMERS) -> Floats:
    """[customers, days, hours] in MWh, to the kWh."""
    rng, (tight, _) = np.random.default_rng(2), _weather()
    sundays = np.array([[day.weekday() == 6] for day in DATES])
    loads = []
    for customer in customers:
        by_day = np.where(sundays, customer.on_sundays, 1) * (1 + 0.025 * tight + 0.05 * _lasting(rng, 0.85))
        by_day[: customer.first_day] = 0
        usual = customer.megawatts * customer.shape / customer.shape.mean()
        loads.append(by_day * usual * rng.normal(1, 0.03, (len(DATES), 24)))
    return np.round(loads, 3)
