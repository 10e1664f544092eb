"""What it costs to add a day to a stored book of 2,000 made-up customers, young and old.

python -m benchmarks.adding_days [DAYS]

The two books take turns in one run, so that a busy machine slows both alike. Times are the caller's.
"""

import json
import sys
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from benchmarks.measuring import header, row
from dualtier_service.store.database import empty_log
from tests.support.deployment import Deployment
from tests.support.servers import Postgres
from tests.support.stored_books import day, patch, run_job, store

CUSTOMERS, PERIODS, ROUNDS = [f"{number:010}" for number in range(2000)], 96, 7
DAY_BYTES = 8 * len(CUSTOMERS) * PERIODS


def loads(number: int) -> list[list[float]]:
    return np.random.default_rng(number).uniform(0.1, 0.9, (len(CUSTOMERS), PERIODS)).round(4).tolist()


def one_day(number: int) -> dict:
    meters = {key: {"meter": {day(number): load}} for key, load in zip(CUSTOMERS, loads(number), strict=True)}
    return {"real_time_price": {day(number): [300] * PERIODS}, "customers": meters}


def as_patch(service: Deployment, book_id: str, number: int) -> Callable:
    body = json.dumps(one_day(number), separators=(",", ":"))
    return lambda: service.http.patch(f"/v1/books/{book_id}", content=body)


def as_export(service: Deployment, book_id: str, number: int) -> Callable:
    times = ",".join(f"{end // 4:02}:{15 * (end % 4):02}" for end in range(1, PERIODS + 1))
    rows = (
        ",".join([key, day(number), *map(str, load)])
        for key, load in zip(CUSTOMERS, loads(number), strict=True)
    )
    files = {"meters": "\n".join(["单位：MWh", f"户号,日期,{times}", *rows]).encode()}
    return lambda: service.http.post(f"/v1/books/{book_id}/files", files=files, data={"meters_by": "户号"})


def seconds_to_add(service: Deployment, book_id: str, number: int, request: Callable) -> float:
    """The day is then removed again."""
    send, began = request(service, book_id, number), time.perf_counter()
    answer, seconds = send().raise_for_status(), time.perf_counter() - began
    assert answer.json()["added"]["meters"] == {day(number): len(CUSTOMERS)}
    removal = {"customers": {key: {"meter": {day(number): None}} for key in CUSTOMERS}}
    patch(service, book_id, removal | {"real_time_price": {day(number): None}}).raise_for_status()
    return seconds


def database_bytes(service: Deployment) -> int:
    empty_log(service.engine)
    if service.engine.name == "sqlite":
        return sum(file.stat().st_size for file in service.data_dir.iterdir())
    with service.engine.connect() as connection:
        return connection.exec_driver_sql("SELECT pg_database_size(current_database())").scalar_one()


def measure(mode: str, service: Deployment, days: int) -> None:
    book = one_day(1) | {"name": "Made up"}
    for customer in book["customers"].values():
        customer["terms"] = [{"price": 400}]
    young, old = store(service, book), store(service, book)
    before = database_bytes(service)
    for number in range(2, days):
        as_patch(service, old, number)().raise_for_status()
    growth = (database_bytes(service) - before) / (days - 2) / DAY_BYTES
    cells = []
    for request in (as_patch, as_export):
        turns = [
            [seconds_to_add(service, *each, request) for each in ((young, 2), (old, days))]
            for _ in range(ROUNDS)
        ]
        second, last = np.median(turns, axis=0)
        cells.append(f"{second:.2f} s, {last:.2f} s ({last / second:.2f}×)")
    settled = service.result(run_job(service, old)["id"])
    expected = 100 * sum(np.sum(loads(number)) for number in range(1, days))
    assert np.isclose(sum(month["profit"] for month in settled["months"]), expected)
    row(
        mode,
        *cells,
        f"{growth:.2f}×",
        f"{psutil.Process(service.server.popen.pid).memory_info().rss / 1e6:.0f} MB",
    )


if __name__ == "__main__":
    last = int(sys.argv[1]) if sys.argv[1:] else 90
    header(
        "mode",
        f"a patch: days 2, {last}",
        f"a CSV export: days 2, {last}",
        "growth, over the day's doubles",
        "API",
    )
    with closing(Postgres()) as postgres:
        for name, database in (("SQLite", None), ("PostgreSQL", postgres)):
            with TemporaryDirectory() as data_dir, Deployment(Path(data_dir), database) as deployment:
                measure(name, deployment.up(), last)
