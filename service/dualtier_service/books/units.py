"""Whether the days of a patch are in the book's units. A file names its own, but JSON does not."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from statistics import median

import numpy as np

from dualtier.documents.display import date_spans
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier_service.books.days import METERS, Day, Key, SeriesName, Snapshot

DAYS_TO_COMPARE = 3  # the fewest whose median ignores one wrong day
_MANY_TIMES = 200  # a kWh is a thousandth of a MWh


def unit_warnings(recent: Snapshot, days: Iterable[Day]) -> Iterator[Notice]:
    past: defaultdict[Key, list[float]] = defaultdict(list)
    for place, readings in zip(recent.days, recent.readings, strict=True):
        assert readings
        for key, size in _sizes(Day.opened(*place, readings)).items():
            past[key].append(size)
    usual = {key: median(sizes) for key, sizes in past.items()}
    odd: defaultdict[SeriesName, list[date]] = defaultdict(list)
    for day in days:
        sizes = {key: size for key, size in _sizes(day).items() if key in usual}
        low, high = sorted([sum(sizes.values()), sum(usual[key] for key in sizes)])
        if 0 < low * _MANY_TIMES < high:
            odd[day.series].append(date.fromisoformat(day.date))
    for name, dates in odd.items():
        message = _(
            "The values of {dates} are over {times} times as large or as small as those of the book's last "
            "days. Energy is in MWh and prices are per MWh: if these are not, send them again.",
            dates=date_spans(dates),
            times=_MANY_TIMES,
        )
        code = "price_unit" if name.endswith("price") else "volume_unit"
        yield Notice(code=code, message=message, pointer="/customers" if name == METERS else f"/{name}")


def _sizes(day: Day) -> dict[Key, float]:
    sizes = np.abs(day.values).mean(axis=1).tolist()
    return {(day.series, key): size for key, size in zip(day.ids, sizes, strict=True)}
