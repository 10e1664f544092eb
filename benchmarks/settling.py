"""The time and memory that `dualtier settle` takes as a book grows: from CSV files to the statement as JSON.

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
MOST_SECONDS, MOST_MEGABYTES = 30, 2000


def write_book(folder: Path, customers: int) -> float:
    """Made-up files, with a row for each customer and day. Returns their energy."""
    rng, energy = np.random.default_rng(customers), 0.0
    prices = rng.uniform(0, 700, (len(DATES), PERIODS)).round(2)
    (folder / "scenario.json").write_text(json.dumps(scenario_on(prices.tolist(), DATES)))
    names = [f"{index:07}" for index in range(customers)]
    (folder / "accounts.csv").write_text(
        "customer,package,fee\n" + "".join(f"{name},indexed,{FEE}\n" for name in names)
    )
    with (folder / "meters.csv").open("w") as file:
        print("Load in kWh\ncustomer,date", *ENDS, sep=",", file=file)
        for name in names:
            load = rng.uniform(0, 400, (len(DATES), PERIODS)).round(2)
            energy += load.sum() / 1000
            file.writelines(
                f"{name},{day},{','.join(map(str, readings))}\n"
                for day, readings in zip(DATES, load.tolist(), strict=True)
            )
    return energy


def measure(customers: int) -> tuple[float, float]:
    """Processor seconds and peak megabytes of the whole command, whose answer must be right."""
    with tempfile.TemporaryDirectory() as folder:
        energy = write_book(Path(folder), customers)
        files = ["scenario.json", "--meters", "meters.csv", "--by", "customer", "--accounts", "accounts.csv"]
        with subprocess.Popen(
            [DUALTIER, "settle", *files, "--json"], cwd=folder, stdout=subprocess.PIPE
        ) as command:
            [month] = json.load(command.stdout)["months"]
            _pid, _status, used = os.wait4(command.pid, 0)
    assert len(month["accounts"]) == customers
    assert np.isclose(month["profit"], FEE * energy)
    return used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6


if __name__ == "__main__":
    header("customers", "readings", "processor seconds", "peak MB")
    costs = {customers: measure(customers) for customers in (200, 2000)}
    for customers, (seconds, megabytes) in costs.items():
        row(f"{customers:,}", f"{customers * len(DATES) * PERIODS:,}", f"{seconds:.1f}", f"{megabytes:,.0f}")
    growth = np.divide(costs[2000], costs[200])
    row("ratio", "10×", *(f"{each:.1f}×" for each in growth))
    assert np.less(costs[2000], (MOST_SECONDS, MOST_MEGABYTES)).all()
    assert growth.max() <= 10
