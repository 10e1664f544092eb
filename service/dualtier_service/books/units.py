"""Whether the days of a patch are in the book's units. A file names its own, but JSON does not."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np

from dualtier.documents.display import date_spans
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier_service.books.days import METERS, Day, SeriesName, Snapshot

DAYS_TO_COMPARE = 2  # so that putting the last day right is not warned of
_MANY_TIMES = 200  # a kWh is a thousandth of a MWh


def unit_warnings(recent: Snapshot, days: Iterable[Day]) -> Iterator[Notice]:
    past: defaultdict[SeriesName, list[dict[str, float]]] = defaultdict(list)
    for place, readings in zip(recent.days, recent.readings, strict=True):
        assert readings
        past[place[0]].append(_sizes(Day.opened(*place, readings)))
    odd: defaultdict[SeriesName, list[date]] = defaultdict(list)
    for day in days:
        if min(_ratios(_sizes(day), past[day.series]), default=1) > _MANY_TIMES:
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


def _sizes(day: Day) -> dict[str, float]:
    return dict(zip(day.ids, np.abs(day.values).mean(axis=1).tolist(), strict=True))


def _ratios(sizes: dict[str, float], others: Iterable[dict[str, float]]) -> Iterator[float]:
    """The larger total over the smaller, on the customers that both days have."""
    for other in others:
        shared = sizes.keys() & other.keys()
        low, high = sorted(sum(each[key] for key in shared) for each in (sizes, other))
        if low:
            yield high / low
