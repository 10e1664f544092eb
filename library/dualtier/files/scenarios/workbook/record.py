"""What a workbook remembers of the scenario as it was written, on a hidden sheet.

That is what the assumed values were, to tell which have been overtyped since, and the few things that
cells cannot show: the difference between an empty field and an absent one, and that days were out of order.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, Self

import numpy as np

from dualtier.documents.findings import keys_of, pointer
from dualtier.files.scenarios.workbook import layout
from dualtier.scenario.labels import FIELDS, value_at

WIDTH = 4  # columns

_LISTS = [sheet.items for sheet in layout.SHEETS if sheet.items]
_ITEM = re.compile(rf"(?:{'|'.join(_LISTS)})/[0-9]+(?=/|$)")


@dataclass
class Record:
    digests: dict[str, dict[str, str]] = field(default_factory=dict)  # of each mark's values, by pointer
    names: dict[str, str] = field(default_factory=dict)  # of the items, by pointer, since rows may move
    empties: dict[str, Any] = field(default_factory=dict)  # by pointer
    days_are_unsorted: bool = False

    @classmethod
    def of(cls, document: dict[str, Any]) -> Self:
        digests = {
            mark: {place: _digest(document, place) for place in values_under(mark, document)}
            for mark in document.get("assumed", ())
        }
        dates = document["market"].get("dates") or []
        return cls(
            digests, _names(document) if digests else {}, dict(_empties(document)), dates != sorted(dates)
        )

    def rows(self) -> Iterator[tuple[str, ...]]:
        for mark, digests in self.digests.items():
            yield from (
                ("assumed", json.dumps(mark), json.dumps(place), digest) for place, digest in digests.items()
            )
        yield from (("name", json.dumps(item), json.dumps(name)) for item, name in self.names.items())
        yield from (("empty", json.dumps(place), json.dumps(value)) for place, value in self.empties.items())
        if self.days_are_unsorted:
            yield ("unsorted",)

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[object]]) -> Self:
        """A damaged row is passed over. At worst, a value then stays marked as assumed."""
        record = cls()
        for row in rows:
            kind, first, second, digest = map(str, [*row, *[""] * WIDTH][:WIDTH])
            record.days_are_unsorted |= kind == "unsorted"
            with suppress(ValueError, RecursionError):
                match kind, json.loads(first), json.loads(second):
                    case "assumed", str(mark), str(place):
                        record.digests.setdefault(mark, {})[place] = digest
                    case "name", str(item), str(name):
                        record.names[item] = name
                    case "empty", str(place), value if keys_of(place) and _is_empty(value):
                        record.empties[place] = value
        return record

    def restore_empties(self, document: dict[str, Any]) -> None:
        for place, value in self.empties.items():
            *parents, key = keys_of(place)
            owner = value_at(document, parents)
            if isinstance(owner, dict) and owner.get("model") != "relative":  # which has no rival to be null
                owner.setdefault(key, value)
        # Empty limits have no row to clear when their package is taken off the menu.
        retail = document["retail"]
        on_sale = retail.get("packages", FIELDS["/retail/packages"].info.default)
        for package, limits in list((retail.get("bounds") or {}).items()):
            if package not in on_sale and limits is not None and _is_empty(limits):
                del retail["bounds"][package]

    def still_assumed(self, marks: Iterable[str], document: dict[str, Any]) -> Iterator[str]:
        """Each mark, or those of its values that are as they were. One that the user added stays."""
        moves = self._moves(document)

        def moved(place: str) -> str | None:
            item = _ITEM.match(place)
            if not item or item[0] not in moves:
                return place
            return (now := moves[item[0]]) and now + place[item.end() :]

        for mark in marks:
            if mark not in self.digests:
                yield mark
            elif now := moved(mark):
                places = {moved(place): digest for place, digest in self.digests[mark].items()}
                kept = {
                    place for place, digest in places.items() if place and _digest(document, place) == digest
                }
                yield from _covering(now, kept, document)

    def _moves(self, document: dict[str, Any]) -> dict[str, str | None]:
        """Where each item is now. A renamed one is the newcomer that has most of its assumed values."""
        names, moves = _names(document), dict[str, str | None]()
        known = set(self.names.values()) - {""}
        digests = {place: digest for each in self.digests.values() for place, digest in each.items()}
        for item, name in self.names.items():
            siblings = [each for each in names if each.rpartition("/")[0] == item.rpartition("/")[0]]
            fields = {
                place.removeprefix(item): digests[place] for place in digests if place.startswith(f"{item}/")
            }
            namesakes = [each for each in siblings if name and names[each] == name]
            likeness = {
                each: (sum(_digest(document, each + key) == fields[key] for key in fields), each == item)
                for each in namesakes or [each for each in siblings if names[each] not in known]
            }
            moves[item] = max(likeness, key=likeness.__getitem__, default=None)
        return moves


def values_under(mark: str, document: dict[str, Any]) -> list[str]:
    """The pointers of the values that a mark covers. A series counts as one, and an item's name as none."""
    return [place for part in _parts(mark, document) for place in values_under(part, document)] or [mark]


def _parts(place: str, document: dict[str, Any]) -> list[str]:
    value = value_at(document, keys_of(place))
    if isinstance(value, list) and place in _LISTS:
        return [place + pointer(index) for index in range(len(value))]
    if isinstance(value, dict):
        keys = [key for key in value if not _is_empty(value[key])]
        return [place + pointer(key) for key in keys if key != "name" or not _ITEM.fullmatch(place)]
    return []


def _covering(place: str, kept: set[str], document: dict[str, Any]) -> Iterator[str]:
    if kept.issuperset(values_under(place, document)):
        yield place
    else:
        for part in _parts(place, document):
            yield from _covering(part, kept, document)


def _digest(document: dict[str, Any], place: str) -> str:
    """Of numbers in single precision, because spreadsheets drop their last digits on saving."""
    text = json.dumps(value_at(document, keys_of(place)))
    rounded = json.loads(text, parse_float=_single_precision, parse_int=_single_precision)
    return "sha256:" + sha256(json.dumps(rounded).encode()).hexdigest()[:16]


def _single_precision(number: str) -> float:
    with np.errstate(over="ignore"):
        return float(np.float32(number)) + 0.0  # which turns -0.0 into 0.0


def _names(document: dict[str, Any]) -> dict[str, str]:
    return {
        f"{items}/{index}": item.get("name", "")
        for items in _LISTS
        for index, item in enumerate(value_at(document, keys_of(items)) or ())
    }


def _empties(value: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    # That a month is planned has a cell of its own, so `month: {}` is not empty.
    if _is_empty(value) and (place != "/month" or value is None):
        yield place, value
    elif isinstance(value, dict) or place in _LISTS:
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _empties(member, place + pointer(key))


def _is_empty(value: Any) -> bool:
    return all(map(_is_empty, value.values())) if isinstance(value, dict) else value in (None, [])
