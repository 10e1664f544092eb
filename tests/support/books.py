"""Books of customers: a tiny one with a known statement, and the real meters."""

import json
from collections import defaultdict

from tests.support.cases import ROOT, changed, market_file


def _data(name):
    return json.loads((ROOT / "tests" / "data" / f"tiny-month{name}.json").read_bytes())


def tiny_scenario(changes=None):
    return changed(_data(""), changes or {})


def tiny_options(changes=None):
    return changed(_data(".options"), changes or {})


def tiny_statement():
    return _data(".statement")


def figures_of(months):
    """Flat, for `pytest.approx`."""
    flat = {}
    for month in months:
        flat |= {(month["month"], line): value for line, value in month.items() if line != "accounts"}
        for account in month["accounts"]:
            flat |= {(month["month"], account["name"], line): value for line, value in account.items()}
    return {key: value for key, value in flat.items() if not isinstance(value, str)}


def scenario_on(prices, dates, **parts):
    """The least that a settlement needs."""
    periods = len(prices[0])
    weights = {"price": 1, "risk": 0, "comfort": 0}
    return {
        "name": "made up",
        "market": {"intra_spot_price": prices, "dates": dates},
        "retail": {
            "catalog_price": 400,
            "bands": ["谷" if period < periods / 2 else "峰" for period in range(periods)],
            "packages": ["fixed"],
            "discount": {"min": 0, "max": 50},
        },
        "customers": [{"name": "all", "base_load": [1] * periods, "self_elasticity": 0, "weights": weights}],
    } | parts


def real_prices(column):
    """{date: 24 prices}, on the days that have them all."""
    days = defaultdict(list)
    for hour in json.loads(market_file("shandong_2026h1_da_rt_hourly.json").read_bytes()):
        days[hour["date"]].append(hour[column])
    return {day: prices for day, prices in days.items() if None not in prices}


def real_meters():
    """{customer: {date: 24 MWh}}"""
    meters, export = defaultdict(dict), market_file("shandong_2026h1_customer_load_hourly.json")
    for customer, day, _total, load in json.loads(export.read_bytes())["rows"]:
        meters[customer][day] = load
    return meters


def _by_hour(day):
    return [value for value in day for _ in range(24 // len(day))]


def meters_csv(dates, loads):
    """A row for each customer and day. Each period's energy is shared among its hours."""
    lines = ["单位：MWh", ",".join(["用户", "日期", *(f"{hour:02}:00" for hour in range(1, 25))])]
    for name, days in loads.items():
        for date, day in zip(dates, days, strict=True):
            lines.append(",".join([name, date, *(str(each * len(day) / 24) for each in _by_hour(day))]))
    return "\n".join(lines)


def hourly_csv(dates, columns):
    """A row for each hour. Each period's value stands in all its hours."""
    lines = [",".join(["时间", *columns])]
    for date, *days in zip(dates, *columns.values(), strict=True):
        for hour, values in enumerate(zip(*map(_by_hour, days), strict=True)):
            lines.append(",".join([f"{date} {hour:02}:00", *map(str, values)]))
    return "\n".join(lines)
