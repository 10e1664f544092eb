"""The fields of a scenario that take a series, found in a document that has not been checked yet."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from dualtier.documents.findings import pointer

_Holds = Literal["price", "energy", "share"]

BY_DAY: dict[str, _Holds] = {
    "market/intra_spot_price": "price",
    "market/inter_spot_price": "price",
    "market/inter_fill_ratio": "share",
    "market/contracts/*/congestion_price": "price",
    "customers/*/load_history": "energy",
}
TYPICAL_DAY: dict[str, _Holds] = {
    "market/inter_spot_share": "share",
    "market/contracts/*/base_price": "price",
    "market/contracts/*/preference_curve": "energy",
    "market/held_contracts/*/volume": "energy",
    "market/held_contracts/*/price": "price",
    "month/expected_price": "price",
    "customers/*/base_load": "energy",
    "customers/*/min_load": "energy",
    "customers/*/max_load": "energy",
}


@dataclass(frozen=True, eq=False)
class SeriesField:
    place: str
    owner: dict[str, Any]
    key: str
    holds: _Holds

    @property
    def value(self) -> Any:
        return self.owner[self.key]

    @property
    def of_class(self) -> bool:
        return self.place.startswith("/customers/")

    def fill(self, numbers: list[Any]) -> None:
        self.owner[self.key] = numbers


def series_fields(scenario: Any, kinds: dict[str, _Holds]) -> Iterator[SeriesField]:
    for path, holds in kinds.items():
        *parents, key = path.split("/")
        for place, owner in _owners(scenario, parents, ""):
            if key in owner:
                yield SeriesField(place + pointer(key), owner, key, holds)


def _owners(value: Any, path: list[str], place: str) -> Iterator[tuple[str, dict[str, Any]]]:
    if not path and isinstance(value, dict):
        yield place, value
    elif path and isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            if path[0] == ("*" if isinstance(key, int) else key):
                yield from _owners(member, path[1:], place + pointer(key))
