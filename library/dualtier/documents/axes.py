"""What the labels of a DataFrame or a Series say of its values: which day, and which period of the day.

Values are taken in the order in which they stand. The labels are there to show when that would be wrong.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

_DAY = timedelta(days=1)
_DATE = re.compile(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?|((?:19|20)\d\d)(\d\d)(\d\d)")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::00)?(?:\s*[-~–]\s*\d\d?:\d\d(?::00)?)?")
_NUMBERED = re.compile(r"(\D*)(\d{1,4})(\D*)")


def moments(labels: Sequence[Any]) -> list[datetime] | None:
    """The labels as local dates and times, if all of them are such."""
    found = [moment for moment in map(_moment, labels) if moment]
    return found if found and len(found) == len(labels) else None


def _moment(label: Any) -> datetime | None:
    day, _space, clock = str(label).strip().replace("T", " ").partition(" ")
    with suppress(ValueError):
        if parts := _DATE.fullmatch(day):
            midnight = datetime.combine(date(*(int(part) for part in parts.groups() if part)), time())
            hours, minutes = map(int, clock[:5].split(":")[:2]) if clock else (0, 0)
            return midnight + timedelta(hours=hours, minutes=minutes)
    return None


def dates_of(labels: Sequence[Any]) -> list[date] | None:
    """If every label is a whole day."""
    found = moments(labels)
    return [each.date() for each in found] if found and all(each.time() == time() for each in found) else None


def whole_days(stamps: list[datetime]) -> list[date] | None:
    """The days that the stamps cover evenly, as their periods' starts or ends. None if they do not."""
    step = stamps[1] - stamps[0] if len(stamps) > 1 else _DAY
    if step <= timedelta() or _DAY % step:
        return None
    starts = stamps if stamps[0].time() == time() else [stamp - step for stamp in stamps]
    days = [start.date() for start in starts[:: _DAY // step]]
    due = [datetime.combine(day, time()) + period * step for day in days for period in range(_DAY // step)]
    return days if starts == due else None


def are_clock_times(labels: Sequence[Any]) -> bool:
    return bool(labels) and all(_since_midnight(label) is not None for label in labels)


def _since_midnight(label: Any) -> timedelta | None:
    if isinstance(label, timedelta):
        return label
    clock = _CLOCK.fullmatch(str(label).strip())
    return timedelta(hours=int(clock[1]), minutes=int(clock[2])) if clock else None


def are_periods_in_order(labels: Sequence[Any]) -> bool:
    """Clock times must cover a day, and numbers must rise evenly. Plain words say nothing against it."""
    times = [since for since in map(_since_midnight, labels) if since is not None]
    if times:
        step = _DAY / len(labels)
        starts = [period * step for period in range(len(labels))]
        return times == starts or [(each - step) % _DAY for each in times] == starts
    numbered = [parts for label in labels if (parts := _NUMBERED.fullmatch(str(label).removesuffix(".0")))]
    if not numbered:
        return not any(map(_moment, labels))
    steps = {int(later[2]) - int(earlier[2]) for earlier, later in pairwise(numbered)}
    alike = len(numbered) == len(labels) and len({parts.group(1, 3) for parts in numbered}) == 1
    return alike and len(steps) <= 1 and min(steps, default=1) > 0
