"""Books made of real prices and loads, which are not shipped. All are by the hour."""

import json
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np

import dualtier
from dualtier.book import Book
from dualtier.book.calendar import days_between
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.shapes import as_dates

MEAN_PRICE = 300


def book_of(meters: Mapping[str, Series], real_time: Series = EMPTY, day_ahead: Series = EMPTY) -> Book:
    """With prices scaled to one mean. A forecast needs none, and gets one day's."""
    real_time = real_time or Series(next(iter(meters.values())).dates[:1], np.ones((1, 24)))
    scale = MEAN_PRICE / real_time.values.mean()
    return Book.model_validate(
        {
            "name": "real series, made-up terms",
            "real_time_price": Series(real_time.dates, real_time.values * scale),
            "day_ahead_price": Series(day_ahead.dates, day_ahead.values * scale),
            "customers": {key: {"meter": each, "terms": [{"price": 0}]} for key, each in meters.items()},
        }
    )


def without_gaps(series: Series) -> Series:
    days = days_between(series.dates[0], series.dates[-1])
    hours = [np.interp(days.astype(int), series.dates.astype(int), hour) for hour in series.values.T]
    return Series(days, np.transpose(hours))


class Markets:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @cached_property
    def shandong(self) -> Book:
        meters: dict[str, dict[date, list[float]]] = defaultdict(dict)
        export = json.loads((self._folder / "shandong_2026h1_customer_load_hourly.json").read_bytes())
        for customer, day, _total, load in export["rows"]:
            meters[customer][date.fromisoformat(day)] = load
        prices = (
            self._read("shandong_2026h1_da_rt_hourly.json", each)
            for each in ("realtimePrice", "dayAheadPrice")
        )
        return book_of({customer: Series.of(rows) for customer, rows in meters.items()}, *prices)

    @cached_property
    def jiangsu(self) -> Book:
        load = self._read("jiangsu_system_load_wide96.csv")
        return book_of({"system": load}, self._read("jiangsu_2026h1_da_price_wide96.csv"))

    @cached_property
    def unnamed_province(self) -> Book:
        load, *prices = (
            self._read("unnamed_province_2025_05_06_da_rt_15min.xlsx", column)
            for column in ("系统负荷实际数据", "实时出清电价", "日前出清电价")
        )
        return book_of({"system": load}, *prices)

    @cached_property
    def region(self) -> Series:
        return self._read("gbk_region_load_15min.csv")

    def european(self, zone: str, start: str) -> Book:
        """Its prices are moved by whole weeks, to meet the regional load from `start` on."""
        prices = (
            self._read("entsoe_day_ahead_2021_dst.csv")
            if zone == "Finland"
            else self._read("smard_day_ahead_2023_2024_hourly.csv", zone)
        )
        dates = prices.dates - (prices.dates[0] - np.datetime64(start)).astype(int) // 7 * 7
        return book_of({"region": self.region[self.region.dates >= dates[0]]}, Series(dates, prices.values))

    def _read(self, name: str, column: str | None = None) -> Series:
        """Without the days that are written as zeros."""
        table = dualtier.read_table(self._folder / name, column=column, periods=24)
        series = Series(as_dates(table.dates), np.array(table.values))
        return series[series.values.any(axis=1)]
