"""Real prices and loads, which are not shipped, as the series of a book."""

import json
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

import dualtier
from dualtier.documents.series import Series
from dualtier.documents.shapes import as_dates

SMARD = "smard_day_ahead_2023_2024_hourly.csv"
ZONES = ("Frankreich", "Polen", "Italien", "Schweden", "Ungarn")


@dataclass(frozen=True)
class Files:
    folder: Path

    def series(self, name: str, column: str | None = None) -> Series:
        """By the hour, without the days that are written as zeros."""
        table = dualtier.read_table(self.folder / name, column=column, periods=24)
        series = Series(as_dates(table.dates), np.array(table.values))
        return series[series.values.any(axis=1)]

    def shandong_meters(self) -> dict[str, Series]:
        meters: dict[str, dict[date, list[float]]] = defaultdict(dict)
        export = json.loads((self.folder / "shandong_2026h1_customer_load_hourly.json").read_bytes())
        for customer, day, _total, load in export["rows"]:
            meters[customer][date.fromisoformat(day)] = load
        return {customer: Series.of(rows) for customer, rows in meters.items()}
