"""The processor time and memory that an import takes as a file grows, beside pandas told its exact shape.

python -m benchmarks.importing
"""

import io
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd  # comes with OR-Tools

from dualtier.files.customers.meters import checked_loads, read_meters
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from tests.support.exports import as_xlsx

PERIODS, DAYS = 96, 31
MOST_SECONDS, MOST_MEGABYTES = 30, 2_000


def made_up(*shape: int) -> Any:
    """Meters of many sizes, read to three decimals. Each value could have a thousands separator: 12.345."""
    rng = np.random.default_rng(0)
    return (rng.uniform(0.1, 4, (shape[0], 1, 1)) * rng.uniform(20, 200, (*shape, PERIODS))).round(3)


def stamps(days: int) -> Any:
    return pd.date_range("1996-01-01", periods=days * PERIODS, freq="15min").strftime("%Y-%m-%d %H:%M")


def labels(values: Any) -> list[str]:
    return [f"{number:010}" for number in range(len(values))]


def one_series(values: Any) -> pd.DataFrame:
    return pd.DataFrame({"time": stamps(values.shape[1]), "MWh": values.ravel()})


def row_per_day(values: Any) -> pd.DataFrame:
    times = stamps(values.shape[1])
    index = pd.MultiIndex.from_product([labels(values), times[::PERIODS].str[:10]], names=["户号", "日期"])
    return pd.DataFrame(values.reshape(-1, PERIODS), index, times[:PERIODS].str[11:]).reset_index()


def row_per_interval(values: Any) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([labels(values), stamps(DAYS)], names=["户号", "time"])
    return pd.DataFrame({"MWh": values.ravel()}, index).reset_index()


def column_per_customer(values: Any) -> pd.DataFrame:
    return pd.DataFrame(
        values.reshape(len(values), -1).T, stamps(DAYS).rename("time"), labels(values)
    ).reset_index()


def peer_by_interval(frame: pd.DataFrame) -> Any:
    times = pd.to_datetime(frame.pop("time"))
    frame["day"], frame["minute"] = times.dt.normalize(), 60 * times.dt.hour + times.dt.minute
    return frame.pivot(index=[name for name in ("户号", "day") if name in frame], columns="minute").to_numpy()


def peer_by_day(frame: pd.DataFrame) -> Any:
    frame["日期"] = pd.to_datetime(frame["日期"])
    return frame.set_index(["户号", "日期"]).sort_index().to_numpy()


def peer_by_column(frame: pd.DataFrame) -> Any:
    return frame.set_index(pd.to_datetime(frame.pop("time"))).sort_index().to_numpy().T


class Case(NamedTuple):
    write: Callable[[Any], pd.DataFrame]
    peer: Callable[[pd.DataFrame], Any]
    by: str | None
    shapes: list[tuple[int, int]]  # customers and days
    xlsx: bool = False
    daily: bool = False  # a file for each day, read as a book reads them


BOOKS = [(200, DAYS), (2_000, DAYS)]
CASES = {
    "one series": Case(one_series, peer_by_interval, None, [(1, 1_092), (1, 10_920)]),
    "one series, xlsx": Case(one_series, peer_by_interval, None, [(1, 1_092)], xlsx=True),
    "a row per customer and day": Case(row_per_day, peer_by_day, "户号", BOOKS),
    "a row per customer and interval": Case(row_per_interval, peer_by_interval, "户号", BOOKS),
    "a column per customer": Case(column_per_customer, peer_by_column, "columns", BOOKS),
    "90 daily files, as arrays": Case(row_per_day, peer_by_day, "户号", [(2_000, 90)], daily=True),
}


def ours(case: Case, files: list[bytes]) -> Any:
    options = ImportOptions(by=case.by)
    if case.daily:
        return checked_loads([read_meters(raw, options, LOCAL_LIMITS) for raw in files], None).energy
    table = import_table(files[0], options, LOCAL_LIMITS)
    return list(table.series.values()) if table.series else [table.values]


def peer(case: Case, files: list[bytes], days: int) -> Any:
    read = partial(pd.read_excel, engine="calamine") if case.xlsx else pd.read_csv
    frame = pd.concat(read(io.BytesIO(raw), dtype={"户号": str}) for raw in files)
    values = case.peer(frame).reshape(-1, days, PERIODS)
    return values if case.daily else values.tolist()


def processor_seconds() -> float:
    """With those of the process that reads a workbook."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds(work: Callable[[], Any], values: Any) -> float:
    """The best of a few runs, each with the right answer."""
    times = []
    for _ in range(3 if values.size < 2e6 else 1):
        start = processor_seconds()
        answer = work()
        times.append(processor_seconds() - start)
        assert np.allclose(answer, values, rtol=1e-12, atol=0)
    return min(times)


def save(name: str, shape: tuple[int, int], folder: Path) -> list[Path]:
    case, paths = CASES[name], list[Path]()
    whole = case.write(made_up(*shape))
    for frame in (rows for _day, rows in whole.groupby("日期")) if case.daily else [whole]:
        paths.append(path := folder / str(len(paths)))
        if case.xlsx:
            path.write_bytes(as_xlsx([list(frame), *frame.to_numpy().tolist()]))
        else:
            frame.to_csv(path, index=False, float_format="%.3f")
    return paths


def measure(name: str, shape: tuple[int, int], paths: list[Path]) -> tuple[float, float, float]:
    """Our seconds, those of pandas, and the process's peak megabytes before pandas ran."""
    case, values, files = CASES[name], made_up(*shape), [path.read_bytes() for path in paths]
    mine = seconds(lambda: ours(case, files), values)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return mine, seconds(lambda: peer(case, files, shape[1]), values), peak


def main() -> bool:
    """Each step has a new process, so that the peak of memory is its own."""
    print("| file | values | seconds | against pandas | peak MB |\n| --- | --- | --- | --- | --- |")
    within = True
    context = multiprocessing.get_context("spawn")
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for name, case in CASES.items():
            for shape in case.shapes:
                paths = pool.submit(save, name, shape, Path(folder)).result()
                mine, theirs, peak = pool.submit(measure, name, shape, paths).result()
                count = shape[0] * shape[1] * PERIODS
                print(f"| {name} | {count:,} | {mine:.2f} | {mine / theirs:.1f}× | {peak:,.0f} |", flush=True)
                within &= mine < MOST_SECONDS and peak < MOST_MEGABYTES
    return within


if __name__ == "__main__":
    sys.exit(0 if main() else f"An import took over {MOST_SECONDS} s or {MOST_MEGABYTES:,} MB.")
