"""Bands given as ranges of clock time, such as `peak: ["08:00-11:00", "17:00-21:00"]`."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple, TypeVar

from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _, listed
from dualtier.files.tables.schema import DAY

BANDS = "/retail/bands"

_Band = TypeVar("_Band")
_TIME = r"(\d\d?)(?::([0-5]\d)(?::00)?|[点时])?"
_RANGE = re.compile(rf"{_TIME}\s*(?:[-−–—~〜至到]+|to)\s*(?:次日)?\s*{_TIME}", re.ASCII)
_SEPARATORS = re.compile(r"[,;、\n]|(?<=:\d\d) +(?=\d)")


class Hours(NamedTuple):
    band: str
    ranges: object  # text, with commas between several
    place: str  # the pointer of its faults


def period_starts(periods: int) -> list[int]:
    """In minutes from midnight."""
    return [period * DAY // periods for period in range(periods)]


def hours_of_bands(bands: list[str]) -> dict[str, list[str]]:
    """Each band's ranges, the bands in order of first appearance."""
    hours: dict[str, list[str]] = {}
    for band, first, last in _runs(bands):
        hours.setdefault(band, []).append(_range(first, last, len(bands)))
    return hours


def hours_in(bands: Mapping[str, object], place: str = BANDS) -> Iterator[Hours]:
    """Of a document's bands, where they are an object."""
    for band, ranges in bands.items():
        if isinstance(ranges, list):
            yield from (Hours(band, each, place + pointer(band, index)) for index, each in enumerate(ranges))
        else:
            yield Hours(band, ranges, place + pointer(band))


def band_of_each_period(all_hours: Iterable[Hours], periods: int, place: str = BANDS) -> list[str]:
    """Raises `InvalidInput` unless the ranges cover each period exactly once."""
    bands: list[str | None] = [None] * periods
    faults: list[Fault] = []
    for hours in all_hours:
        for text in ranges_in(hours.ranges):
            try:
                covered = periods_in(text, periods, hours.place)
            except InvalidInput as error:
                faults += error.faults
                continue
            if taken := [period for period in covered if bands[period] is not None]:
                detail = _(
                    "{hours} overlaps the band {band} at {time}. Give each period to one band only.",
                    hours=quoted(text),
                    band=quoted(bands[taken[0]]),
                    time=clock_time(period_starts(periods)[taken[0]]),
                )
                faults.append(Fault(pointer=hours.place, detail=detail))
            for period in covered:
                bands[period] = hours.band
    refuse(faults)
    if gaps := [_range(first, last, periods) for band, first, last in _runs(bands) if band is None]:
        detail = _("No band covers {hours}. Add those hours to one.", hours=listed(gaps))
        raise InvalidInput([Fault(pointer=place, detail=detail)])
    return [band for band in bands if band is not None]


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


def _runs(bands: list[_Band]) -> Iterator[tuple[_Band, int, int]]:
    """Each band with its first and last period, once for every stretch of the day that it has."""
    for band, stretch in groupby(range(len(bands)), bands.__getitem__):
        members = list(stretch)
        yield band, members[0], members[-1]


def _range(first: int, last: int, periods: int) -> str:
    return f"{clock_time(first * DAY // periods)}-{clock_time((last + 1) * DAY // periods)}"
