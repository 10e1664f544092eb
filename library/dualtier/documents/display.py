"""Numbers, times and JSON, for people to read."""

import json
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from dualtier.documents.messages import _, some_of


def readable_json(value: Any, indent: str = "") -> str:
    """Indented, but with each series on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and _is_nested(list(value.values())):
        lines = [f"{inner}{_one_line(key)}: {readable_json(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and _is_nested(value):
        return "[\n" + ",\n".join(inner + readable_json(item, inner) for item in value) + f"\n{indent}]"
    return _one_line(value)


def as_published(tariff: float) -> str:
    """With two decimals, or with all of a few more, so that a tariff on a fine grid is not shown off it."""
    places = next((places for places in range(2, 7) if abs(round(tariff, places) - tariff) < 1e-11), 2)
    return f"{tariff:z,.{places}f}"


def tail(confidence: float) -> str:
    """The part of days that count as bad."""
    return f"{100 * (1 - confidence):.4g}%"


def clock_time(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def start_time(period: int, periods: int) -> str:
    return clock_time(period * 24 * 60 // periods)


def spans(chosen: Sequence[bool]) -> list[str]:
    """The stretches of the day whose periods are chosen, as 07:00–09:00."""
    padded = [False, *chosen, False]
    edges = [
        start_time(period, len(chosen))
        for period in range(len(chosen) + 1)
        if padded[period] != padded[period + 1]
    ]
    return [f"{start}–{end}" for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _is_nested(items: list[Any]) -> bool:
    return any(isinstance(item, dict | list) for item in items)


def _one_line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def date_spans(dates: list[date], most: int = 16) -> str:
    """Days in a row are written as their first and last. A month can have 16 such spans."""
    runs = groupby(enumerate(sorted(dates)), lambda numbered: numbered[1].toordinal() - numbered[0])
    spans = [[day for _index, day in run] for _start, run in runs]
    texts = (_("{first} to {last}", first=span[0], last=span[-1]) if span[1:] else span[0] for span in spans)
    return some_of(texts, most)
