"""Headers that name the periods of a day: 00:15, 00:00-00:15, 1, H01, 日前 00:15."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from dualtier.files.tables.schema import DAY, PERIODS_A_DAY
from dualtier.files.tables.times.stamps import (
    numbered_minutes,
    period_number,
    read_stamp_or_serial,
    with_24_for_next_midnight,
)
from dualtier.files.tables.values.cells import text_of

_LABEL = re.compile(
    r"\d\d?:\d\d(?::\d\d[.\d]*)?(?: ?[ap]m)?(?: ?[-~至到] ?\d\d?:\d\d(?::\d\d)?)?|\d\d?[时点]\d\d?分?"
    r"|\d+[.,]\d+|(?:\d\d?[时点]? ?[-~至到] ?)?\d{1,4}",
    re.IGNORECASE,
)
_REPEATED_HOUR = re.compile(r"(?i)(?<=\b[23]) ?[ab]$")  # 3A and 3B, where clocks go back


class PeriodHeaders(NamedTuple):
    minutes: dict[int, int]  # by the index of the column
    intervals: bool


def period_headers(headers: Sequence[str]) -> dict[str, PeriodHeaders]:
    """Each whole day of columns, by the words that stand around its times or numbers."""
    if len(headers) < min(PERIODS_A_DAY):
        return {}
    labels: dict[str, dict[int, str]] = defaultdict(dict)
    for index, text in enumerate(with_24_for_next_midnight(text_of(each)) for each in headers):
        text = _REPEATED_HOUR.sub("", text)
        if label := max(_LABEL.finditer(text), key=lambda each: ":" in each[0], default=None):
            labels[f"{text[: label.start()]} {text[label.end() :]}".strip()][index] = label[0]
    return {series: day for series, each in labels.items() if (day := _whole_day(each))}


def _whole_day(labels: dict[int, str]) -> PeriodHeaders | None:
    if len(set(labels.values())) < min(PERIODS_A_DAY) - 1:
        return None
    counted = {index: period_number(label) for index, label in labels.items()}
    numbers = {index: number for index, number in counted.items() if number is not None}
    if len(numbers) > len(labels) / 2:
        in_order = list(numbers.values())
        highest = max(in_order)
        longest_day = next((each for each in PERIODS_A_DAY if each * 25 == highest * 24), None)
        minutes = numbered_minutes(set(in_order), longest_day or highest)
        if not minutes or list(dict.fromkeys(in_order)) != sorted(minutes):
            return None
        # Counted from 1, each is a whole period, which starts one step before its label.
        step = (
            0
            if 0 in minutes
            else min(later - earlier for earlier, later in pairwise(sorted(minutes.values())))
        )
        # Those of a 25th hour keep their ends, which lie beyond the day.
        starts = {number: end - step * (end <= DAY) for number, end in minutes.items()}
        return PeriodHeaders({index: starts[number] for index, number in numbers.items()}, step > 0)
    stamps = {index: stamp for index, label in labels.items() if (stamp := read_stamp_or_serial(label))}
    times = {index: stamp.minute for index, stamp in stamps.items() if stamp.minute is not None}
    if len(set(times.values())) < min(PERIODS_A_DAY) - 1 or any(minute % 5 for minute in times.values()):
        return None
    return PeriodHeaders(times, all(stamp.interval for stamp in stamps.values()))
