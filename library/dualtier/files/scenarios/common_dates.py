"""Series by day, cut to the dates that they share."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, listed, some_of
from dualtier.files.scenarios.series_fields import SeriesField


def align(
    market: dict[str, Any], fields: list[SeriesField], of_files: dict[str, list[date]]
) -> Iterator[Notice]:
    """`of_files` has the dates of each field that came from a file. The others have `market.dates`."""
    dates = {place: list(map(str, days)) for place, days in of_files.items()}
    written = list(map(str, market["dates"])) if isinstance(market.get("dates"), list) else []
    for field in fields:
        if field.place not in dates:
            dates[field.place] = written if len(written) == len(field.value) else []
    if not all(dates.values()):
        if len(dates) > 1:
            message = _("Not every series by day has dates, so their days are paired in the order given.")
            yield Notice(code="not_aligned", pointer="/market", message=message)
        return
    candidates = written or dates[fields[0].place]
    common = set(candidates).intersection(*dates.values())
    if not (shared := [day for day in candidates if day in common]):
        spans = listed(
            _("{place} runs from {first} to {last}", place=place, first=days[0], last=days[-1])
            for place, days in dates.items()
        )
        detail = _("The series share no date: {spans}.", spans=spans)
        raise InvalidInput([Fault(pointer="/market", detail=detail)])
    if market.get("probabilities") is not None and shared != candidates:
        detail = _(
            "Some of its days are not in every file. Leave them out of it, and list the rest in dates."
        )
        raise InvalidInput([Fault(pointer="/market/probabilities", detail=detail)])
    if written and (absent := [day for day in candidates if day not in common]):
        message = _("Dropped, because a file lacks them: {dates}.", dates=some_of(absent, 12))
        yield Notice(code="days_dropped", pointer="/market/dates", message=message)
    for field in fields:
        days = list(zip(dates[field.place], field.value, strict=True))
        if field.place in of_files:
            by_date = dict(days)
            field.fill([by_date[day] for day in shared])
        else:  # a date may stand twice there
            field.fill([values for day, values in days if day in common])
        if dropped := [day for day, _values in days if day not in common]:
            message = _("Dropped, because another series lacks them: {dates}.", dates=some_of(dropped, 12))
            yield Notice(code="days_dropped", pointer=field.place, message=message)
    market["dates"] = shared
