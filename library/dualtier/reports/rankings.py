"""A ranked list of customers that stays short enough to read, however long the book."""

from collections.abc import Sequence
from typing import TypeVar

from dualtier.reports.language import Speaker

_FIRST, _LAST = 15, 5

_Item = TypeVar("_Item")


def ends_of(ranked: Sequence[_Item], say: Speaker) -> tuple[list[tuple[str, _Item]], str]:
    """Those to show, each with its rank, and a note on those that are left out."""
    numbered = [(f"{rank:,}", item) for rank, item in enumerate(ranked, 1)]
    if len(ranked) <= _FIRST + _LAST:
        return numbered, ""
    note = say(
        "The first {first} and the last {last} of {count:,} are shown. The workbook has them all.",
        first=_FIRST,
        last=_LAST,
        count=len(ranked),
    )
    return [*numbered[:_FIRST], *numbered[-_LAST:]], note
