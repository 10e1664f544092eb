"""A stored book as a caller reads it."""

import json
from collections.abc import Sequence

import numpy as np

from dualtier.documents.series import EMPTY
from dualtier.documents.shapes import Dates
from dualtier_service.books.days import MARKET, METERS, Day, Snapshot
from dualtier_service.books.records import BookRecord, Coverage, Span, StoredBook


def stored_book(record: BookRecord, outline: Snapshot, asked: Sequence[Day]) -> StoredBook:
    """`outline` has the dates of all days, and `asked` the readings to show."""
    document = json.loads(outline.document)
    for day in asked:
        for key, row in zip(day.ids, day.values.tolist(), strict=True):
            owner, field = (
                (document["customers"][key], "meter") if day.series == METERS else (document, day.series)
            )
            owner.setdefault(field, {})[day.date] = row
    return StoredBook(**dict(record), dates=_coverage(outline, list(document["customers"])), book=document)


def _coverage(outline: Snapshot, customers: Sequence[str]) -> Coverage:
    spans: dict[str, list[Span]] = {
        name: _spans(
            np.array([date for series, date, _ids in outline.days if series == name], "datetime64[D]")
        )
        for name in (*MARKET, METERS)
    }
    meters = {key: each for (name, key), each in outline.series().items() if name == METERS}
    return Coverage(**spans, customers={key: _spans(meters.get(key, EMPTY).dates) for key in customers})


def _spans(dates: Dates) -> list[Span]:
    runs = np.split(dates, np.flatnonzero(np.diff(dates).astype(int) > 1) + 1)
    return [Span(start=run[0].item(), end=run[-1].item()) for run in runs if len(run)]
