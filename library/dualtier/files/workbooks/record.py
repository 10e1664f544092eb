"""What a workbook remembers of its document as it was written, on a hidden sheet.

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
from dualtier.documents.series import Series
from dualtier.scenario.labels import value_at

WIDTH = 4  # columns


@dataclass
class Record:
    lists: Sequence[str]  # the document's lists whose items have a row each, and may be moved
    digests: dict[str, dict[str, str]] = field(default_factory=dict)  # of each mark's values, by pointer
    names: dict[str, str] = field(default_factory=dict)  # of the items, by pointer, since rows may move
    empties: dict[str, Any] = field(default_factory=dict)  # by pointer
    days_are_unsorted: bool = False

    @classmethod
    def of(cls, document: dict[str, Any], lists: Sequence[str]) -> Self:
        record = cls(lists)
        record.digests = {
            mark: {place: _digest(document, place) for place in record._values_under(mark, document)}
            for mark in document.get("assumed", ())
        }
        record.names = record._names(document) if record.digests else {}
        return record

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
    def from_rows(cls, rows: Iterable[Sequence[object]], lists: Sequence[str]) -> Self:
        """A damaged row is passed over. At worst, a value then stays marked as assumed."""
        record = cls(lists)
        for row in rows:
            kind, first, second, digest = map(str, [*row, *[""] * WIDTH][:WIDTH])
            record.days_are_unsorted |= kind == "unsorted"
            with suppress(ValueError, RecursionError):
                match kind, json.loads(first), json.loads(second):
                    case "assumed", str(mark), str(place):
                        record.digests.setdefault(mark, {})[place] = digest
                    case "name", str(item), str(name):
                        record.names[item] = name
                    case "empty", str(place), value if keys_of(place) and is_empty(value):
                        record.empties[place] = value
        return record

    def still_assumed(self, marks: Iterable[str], document: dict[str, Any]) -> Iterator[str]:
        """Each mark, or those of its values that are as they were. One that the user added stays."""
        moves = self._moves(document)

        def moved(place: str) -> str | None:
            if (item := self._item(place)) not in moves:
                return place
            return (now := moves[item]) and now + place.removeprefix(item)

        for mark in marks:
            if mark not in self.digests:
                yield mark
            elif now := moved(mark):
                places = {moved(place): digest for place, digest in self.digests[mark].items()}
                kept = {
                    place for place, digest in places.items() if place and _digest(document, place) == digest
                }
                yield from self._covering(now, kept, document)

    def _moves(self, document: dict[str, Any]) -> dict[str, str | None]:
        """Where each item is now. A renamed one is the newcomer that has most of its assumed values."""
        names, moves = self._names(document), dict[str, str | None]()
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

    def _values_under(self, mark: str, document: dict[str, Any]) -> list[str]:
        """The pointers that a mark covers. A series counts as one value, and an item's name as none."""
        return [
            place for part in self._parts(mark, document) for place in self._values_under(part, document)
        ] or [mark]

    def _parts(self, place: str, document: dict[str, Any]) -> list[str]:
        value = value_at(document, keys_of(place))
        if isinstance(value, list) and place in self.lists:
            return [place + pointer(index) for index in range(len(value))]
        if isinstance(value, dict):
            keys = [key for key in value if not is_empty(value[key])]
            return [place + pointer(key) for key in keys if key != "name" or self._item(place) != place]
        return []

    def _covering(self, place: str, kept: set[str], document: dict[str, Any]) -> Iterator[str]:
        if kept.issuperset(self._values_under(place, document)):
            yield place
        else:
            for part in self._parts(place, document):
                yield from self._covering(part, kept, document)

    def _names(self, document: dict[str, Any]) -> dict[str, str]:
        return {
            f"{items}/{index}": item.get("name", "")
            for items in self.lists
            for index, item in enumerate(value_at(document, keys_of(items)) or ())
        }

    def _item(self, place: str) -> str:
        """The pointer of the list's item that a place is in, if any."""
        found = (re.match(rf"{each}/[0-9]+(?=/|$)", place) for each in self.lists)
        return next((match[0] for match in found if match), "")


def _digest(document: dict[str, Any], place: str) -> str:
    """Of numbers in single precision, because spreadsheets drop their last digits on saving."""
    text = json.dumps(value_at(document, keys_of(place)), default=Series.to_json, sort_keys=True)
    rounded = json.loads(text, parse_float=_single_precision, parse_int=_single_precision)
    return "sha256:" + sha256(json.dumps(rounded).encode()).hexdigest()[:16]


def _single_precision(number: str) -> float:
    with np.errstate(over="ignore"):
        return float(np.float32(number)) + 0.0  # which turns -0.0 into 0.0


def is_empty(value: Any) -> bool:
    return all(map(is_empty, value.values())) if isinstance(value, dict) else value in (None, [])
