"""Ranges of clock time, such as `08:00-11:00, 17:00-21:00`, and the periods that they cover."""

import re
import unicodedata
from bisect import bisect

from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _

DAY = 1440  # minutes

_TIME = r"(\d\d?)(?::([0-5]\d)(?::00)?|[点时])?"
_RANGE = re.compile(rf"{_TIME}\s*(?:[-−–—~〜至到]+|to)\s*(?:次日)?\s*{_TIME}", re.ASCII)
_SEPARATORS = re.compile(r"[,;、\n]|(?<=:\d\d) +(?=\d)")


def period_starts(periods: int) -> list[int]:
    """In minutes from midnight."""
    return [period * DAY // periods for period in range(periods)]


def ranges_in(given: object) -> list[object]:
    if not isinstance(given, str):
        return [given]
    parts = _SEPARATORS.split(unicodedata.normalize("NFKC", given))
    return [text for part in parts if (text := part.strip(" \r\t“”‘’"))] or [given]


def periods_in(text: object, periods: int, place: str) -> list[int]:
    def invalid(detail: str) -> InvalidInput:
        return InvalidInput([Fault(pointer=place, detail=detail)])

    match = _RANGE.fullmatch(text) if isinstance(text, str) else None
    times = [60 * int(match[hour]) + int(match[hour + 1] or 0) for hour in (1, 3)] if match else []
    if not times or max(times) > DAY:
        raise invalid(_("{hours} is not a range of clock time. Write it as 08:00-11:00.", hours=quoted(text)))
    edges = [*period_starts(periods), DAY]
    for time in times:
        if time not in edges:
            detail = _(
                "{time} falls within a period, as the prices have {periods} a day. Use {before} or {after}.",
                time=clock_time(time),
                periods=periods,
                before=clock_time(edges[bisect(edges, time) - 1]),
                after=clock_time(edges[bisect(edges, time)]),
            )
            raise invalid(detail)
    start, end = map(edges.index, times)
    if not (length := end - start if end >= start else end + periods - start):
        raise invalid(
            _("{hours} ends as it starts. For the whole day, write 00:00-24:00.", hours=quoted(text))
        )
    return [(start + offset) % periods for offset in range(length)]
