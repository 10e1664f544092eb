"""Bands given as ranges of clock time, such as `peak: ["08:00-11:00", "17:00-21:00"]`."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple, TypeVar

from dualtier.documents.clock_ranges import DAY, period_starts, periods_in, ranges_in
from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _, listed

BANDS = "/retail/bands"

_Band = TypeVar("_Band")


class Hours(NamedTuple):
    band: str
    ranges: object  # text, with commas between several
    place: str  # the pointer of its faults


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


def _runs(bands: list[_Band]) -> Iterator[tuple[_Band, int, int]]:
    """Each band with its first and last period, once for every stretch of the day that it has."""
    for band, stretch in groupby(range(len(bands)), bands.__getitem__):
        members = list(stretch)
        yield band, members[0], members[-1]


def _range(first: int, last: int, periods: int) -> str:
    return f"{clock_time(first * DAY // periods)}-{clock_time((last + 1) * DAY // periods)}"
