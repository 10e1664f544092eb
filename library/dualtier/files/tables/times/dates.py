"""Dates as people write them. Whether the day or the month is first is settled for a whole column."""

import re
from collections.abc import Collection
from datetime import date
from functools import lru_cache, reduce
from typing import NamedTuple

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.files.tables.schema import DateOrder, all_of, invalid

YEARS = range(1970, 2100)

_MONTHS = [
    "jan",
    "feb",
    "mar|mär|mrz",
    "apr",
    "ma[yi]",
    "jun",
    "jul",
    "aug",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
]
_WEEKDAY = re.compile(
    r"\(?(?:\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|(?:星期|周)[一二三四五六日天])\)?"
    r"|\([月火水木金土日월화수목금토일](?:曜日?|요일)?\)"
)
_PART = r"(\d{1,4}|[a-zä]{3,9})(?:st|nd|rd|th)?"
_DATE = re.compile(rf"{_PART}[-/.,年년 ]+{_PART}[-/.,月월 ]+(\d{{1,4}})[日号일.]?|(\d{{4}})(\d\d)(\d\d)")
_WITHIN = re.compile(
    r"(?<![\d.])(?:\d{4} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|20\d{6}"
    r"|\d\d? [a-zä]{3,9} \d{4}|[a-z]{3,9} \d\d?, \d{4})(?!\d)",
    re.IGNORECASE,
)


class WrittenDate(NamedTuple):
    text: str
    # The day, as an ordinal, under each order of its parts that is in the calendar.
    readings: tuple[tuple[DateOrder, int], ...]


@lru_cache(maxsize=4096)
def read_date(text: str) -> WrittenDate | None:
    if not (match := _DATE.fullmatch(_WEEKDAY.sub("", text.lower()).strip(" ,"))):
        return None
    parts = [part for part in match.groups() if part]
    orders: tuple[DateOrder, ...] = ("ymd",) if "年" in text else ("dmy", "mdy", "ymd")
    days = ((order, _day(**dict(zip(order, parts, strict=True)))) for order in orders)
    readings = tuple((order, day) for order, day in days if day)
    return WrittenDate(text, readings) if readings else None


def dates_within(text: str) -> list[WrittenDate]:
    """Those that stand among the words of a title."""
    return [*filter(None, map(read_date, _WITHIN.findall(text)))]


def _day(y: str, m: str, d: str) -> int | None:
    named = (number for number, name in enumerate(_MONTHS, 1) if re.match(name, m))
    month = m if m.isdecimal() else next(named, m)
    try:
        day = date(int(y) + (2000 if len(y) == 2 else 0), int(month), int(d))
    except ValueError:
        return None
    return day.toordinal() if day.year in YEARS else None


def settle_dates(
    written: Collection[WrittenDate], given: DateOrder | None
) -> tuple[dict[WrittenDate, int], DateOrder | None]:
    """Each date's ordinal, and the order of the parts."""
    # 2026-01-02 and 2 Jan 2026 say nothing of how their neighbour 01/02/2026 is meant.
    plain = {each: each.readings[0][1] for each in written if _speaks_for_itself(each)}
    if not (unsure := [each for each in written if each not in plain]):
        return plain, next((each.readings[0][0] for each in plain), None)
    by_order: dict[DateOrder, dict[WrittenDate, int]] = {}
    for each in unsure:
        for order, day in each.readings:
            by_order.setdefault(order, {})[each] = day
    fitting = {order: days for order, days in by_order.items() if len(days) == len(unsure)}
    if given:
        if odd := next((each for each in unsure if each not in by_order.get(given, ())), None):
            raise invalid(
                "date_order",
                _("{text} is not a date in the order {order}.", text=quoted(odd.text), order=given),
                fitting,
            )
        order = given
    elif not fitting:
        examples = [next(each for each in unsure if each not in days).text for days in by_order.values()]
        detail = _(
            "No one order of day and month fits {examples}. Write all the dates alike.",
            examples=all_of(map(quoted, sorted(set(examples)))),
        )
        raise invalid("file", detail)
    else:
        order = _only_likely(fitting)
    return plain | by_order[order], order


def _speaks_for_itself(written: WrittenDate) -> bool:
    return len(written.readings) == 1 and bool(re.search(r"^\d{4}|[^\W\d]", written.text))


def _only_likely(fitting: dict[DateOrder, dict[WrittenDate, int]]) -> DateOrder:
    # A year of two digits can pass for a day, but then the file would hold one day of each year.
    spacing = {
        order: (max(days.values()) - min(days.values())) / max(len(days) - 1, 1)
        for order, days in fitting.items()
    }
    likely = {order: days for order, days in fitting.items() if spacing[order] < 360} or fitting
    first, *others = likely
    if any("." in each.text for each in likely[first]) and set(likely) == {"dmy", "mdy"}:
        return "dmy"  # nobody writes month.day.year
    for each, day in likely[first].items():
        if any(likely[order][each] != day for order in others):
            days = (f"{date.fromordinal(days[each])} ({order})" for order, days in likely.items())
            detail = _(
                "{text} may be {days}: no date shows whether the day or the month is first. Give the order.",
                text=quoted(each.text),
                days=reduce(lambda one, other: _("{one} or {other}", one=one, other=other), days),
            )
            raise invalid("date_order", detail, likely)
    return first
