"""A scenario's fields that are empty, which cells cannot tell from those that are absent."""

from collections.abc import Iterator
from typing import Any

from dualtier.documents.findings import keys_of, pointer
from dualtier.files.scenarios.workbook.layout import FORMAT
from dualtier.files.workbooks.record import is_empty
from dualtier.scenario.labels import FIELDS, value_at


def empties_in(value: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    # That a month is planned has a cell of its own, so `month: {}` is not empty.
    if is_empty(value) and (place != "/month" or value is None):
        yield place, value
    elif isinstance(value, dict) or place in FORMAT.lists:
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from empties_in(member, place + pointer(key))


def restore_empties(empties: dict[str, Any], document: dict[str, Any]) -> None:
    for place, value in empties.items():
        *parents, key = keys_of(place)
        owner = value_at(document, parents)
        if isinstance(owner, dict) and owner.get("model") != "relative":  # which has no rival to be null
            owner.setdefault(key, value)
    # Empty limits have no row to clear when their package is taken off the menu.
    retail = document["retail"]
    on_sale = retail.get("packages", FIELDS["/retail/packages"].info.default)
    for package, limits in list((retail.get("bounds") or {}).items()):
        if package not in on_sale and limits is not None and is_empty(limits):
            del retail["bounds"][package]
