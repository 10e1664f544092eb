"""The time and memory that settling takes as the customers grow in number: from CSV files to JSON.

python -m benchmarks.settling
"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import header, row
from dualtier.documents.display import clock_time
from tests.support.books import scenario_on
from tests.support.processes import DUALTIER

PERIODS, FEE = 96, 10
DATES = [f"2026-01-{day:02}" for day in range(1, 32)]
ENDS = [clock_time(minute) for minute in range(15, 1441, 15)]
BOOK_DAYS = np.datetime64("2026-01-01") + np.arange(90)
METER_HEADINGS = f"Load in kWh\ncustomer,date,{','.join(ENDS)}\n"
ACCOUNTS = ["--by", "customer", "--accounts", "accounts.csv"]
MOST_MEGABYTES = 2000


def write_accounts(folder: Path, customers: int) -> None:
    rows = "".join(f"{index:07},indexed,{FEE}\n" for index in range(customers))
    (folder / "accounts.csv").write_text(f"customer,package,fee\n{rows}")


def write_one_file(folder: Path, customers: int) -> float:
    """Made-up files, with a row for each customer and day. Returns their energy."""
    rng, energy = np.random.default_rng(customers), 0.0
    prices = rng.uniform(0, 700, (len(DATES), PERIODS)).round(2)
    (folder / "scenario.json").write_text(json.dumps(scenario_on(prices.tolist(), DATES)))
    write_accounts(folder, customers)
    with (folder / "meters.csv").open("w") as file:
        file.write(METER_HEADINGS)
        for index in range(customers):
            load = rng.uniform(0, 400, (len(DATES), PERIODS)).round(2)
            energy += load.sum() / 1000
            file.writelines(
                f"{index:07},{day},{','.join(map(str, readings))}\n"
                for day, readings in zip(DATES, load.tolist(), strict=True)
            )
    return energy


def write_daily_files(folder: Path, customers: int) -> float:
    """A file a day of prices, and one of meters, as exchanges export them. Returns their energy."""
    rng, energy = np.random.default_rng(customers), 0.0
    write_accounts(folder, customers)
    for kind in ("prices", "meters"):
        (folder / kind).mkdir()
    for day in BOOK_DAYS:
        prices = rng.uniform(0, 700, (PERIODS, 2)).round(2)
        rows = (f"{day},{end},{one},{other}\n" for end, (one, other) in zip(ENDS, prices, strict=True))
        (folder / f"prices/{day}.csv").write_text(
            "date,time,day-ahead (CNY/MWh),real-time (CNY/MWh)\n" + "".join(rows)
        )
        load = rng.uniform(0, 400, (customers, PERIODS)).round(2)
        energy += load.sum() / 1000
        rows = (f"{index:07},{day},{','.join(map(str, each))}\n" for index, each in enumerate(load.tolist()))
        (folder / f"meters/{day}.csv").write_text(METER_HEADINGS + "".join(rows))
    return energy


def measure(arguments: list[str], folder: Path, customers: int, energy: float) -> tuple[float, float]:
    """Processor seconds and peak megabytes of the whole command, whose answer must be right."""
    with subprocess.Popen([DUALTIER, *arguments, "--json"], cwd=folder, stdout=subprocess.PIPE) as command:
        months = json.load(command.stdout)["months"]
        _pid, _status, used = os.wait4(command.pid, 0)
    assert all(len(month["accounts"]) == customers for month in months)
    assert np.isclose(sum(month["profit"] for month in months), FEE * energy)
    return used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6


def settle_scenario(folder: Path, customers: int) -> tuple[float, float]:
    energy = write_one_file(folder, customers)
    return measure(
        ["settle", "scenario.json", "--meters", "meters.csv", *ACCOUNTS], folder, customers, energy
    )


def settle_book(folder: Path, customers: int) -> tuple[float, float]:
    energy = write_daily_files(folder, customers)
    files = ["--prices", "prices", "--meters", "meters", *ACCOUNTS, "--market-fees", "0", "-o", "book.xlsx"]
    subprocess.run([DUALTIER, "book", "init", *files], cwd=folder, check=True, capture_output=True)
    return measure(["book", "settle", "book.xlsx"], folder, customers, energy)


if __name__ == "__main__":
    header("command", "customers", "readings", "processor seconds", "peak MB")
    for name, settle, days, most_seconds, most_growth in (
        ("`settle`", settle_scenario, len(DATES), 30, 10),
        ("`book settle`", settle_book, len(BOOK_DAYS), 20, 12),
    ):
        costs = {}
        for customers in (200, 2000):
            with tempfile.TemporaryDirectory() as folder:
                seconds, megabytes = costs[customers] = settle(Path(folder), customers)
            row(
                name,
                f"{customers:,}",
                f"{customers * days * PERIODS:,}",
                f"{seconds:.1f}",
                f"{megabytes:,.0f}",
            )
        growth = np.divide(costs[2000], costs[200])
        row("ratio", "10×", "10×", *(f"{each:.1f}×" for each in growth))
        assert np.less(costs[2000], (most_seconds, MOST_MEGABYTES)).all()
        assert growth.max() <= most_growth
