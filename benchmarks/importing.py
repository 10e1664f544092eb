"""The time and memory that an import takes as a file grows, beside pandas told the file's exact shape.

python -m benchmarks.importing
"""

import io
import time
import tracemalloc
from collections.abc import Callable
from datetime import date, timedelta

import pandas as pd  # comes with OR-Tools

from dualtier.files.tables.importing import import_table
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from tests.support.exports import as_text, as_xlsx, made_up_values, stamped

PERIODS = 96
FORMATS = {
    "CSV": (as_text, pd.read_csv),
    "xlsx": (as_xlsx, lambda file: pd.read_excel(file, engine="calamine")),
}


def ours(raw: bytes) -> list[list[float]]:
    return import_table(raw, ImportOptions(), LOCAL_LIMITS).values


def peer(raw: bytes, read: Callable[[io.BytesIO], pd.DataFrame]) -> list[list[float]]:
    frame = read(io.BytesIO(raw))
    stamps = pd.to_datetime(frame.pop("time"))
    frame["day"], frame["minute"] = stamps.dt.normalize(), 60 * stamps.dt.hour + stamps.dt.minute
    return frame.pivot(index="day", columns="minute").to_numpy().tolist()


def seconds(work: Callable[[], object], expected: object) -> float:
    """The best of three, each with the right answer."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
        assert answer == expected
    return min(times)


def peak_megabytes(raw: bytes) -> float:
    tracemalloc.start()
    ours(raw)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(kind: str, days: int) -> str:
    save, read = FORMATS[kind]
    values = made_up_values(PERIODS, days)
    raw = save(stamped(values, [date(1996, 1, 1) + timedelta(day) for day in range(days)]))
    mine, theirs = seconds(lambda: ours(raw), values), seconds(lambda: peer(raw, read), values)
    return f"| {kind} | {days * PERIODS:,} | {mine:.2f} | {mine / theirs:.1f}× | {peak_megabytes(raw):.0f} |"


if __name__ == "__main__":
    print("| file | rows | seconds | against pandas | peak MB |\n| --- | --- | --- | --- | --- |")
    for kind in FORMATS:
        for days in (1_092, 10_920):  # a sheet holds no more
            print(measure(kind, days), flush=True)
