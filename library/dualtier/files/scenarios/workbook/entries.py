"""A scenario as the rows of each sheet, before they are given any look."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from dualtier.documents.display import start_time
from dualtier.documents.findings import keys_of, pointer
from dualtier.documents.messages import located
from dualtier.files.clock_bands import BANDS, hours_of_bands
from dualtier.files.scenarios.workbook import layout
from dualtier.files.scenarios.workbook.guidance import help_beside
from dualtier.files.workbooks.layout import ASSUMED, BAND, HOURS, IN_DETAIL, UNIT, Column, SheetLayout
from dualtier.files.workbooks.pages import Entry, Row, assumed_rows, settings_rows, unit_of
from dualtier.scenario.labels import FIELDS, label_of, value_at
from dualtier.scenario.warnings import MEASURED, UNIT_ASSUMED


def rows_of(sheet: SheetLayout, document: dict[str, Any]) -> Iterator[Row]:
    if sheet.items:
        return _items(sheet, document)
    if sheet.series:
        return _series(sheet, document)
    return _ROWS[sheet](document)


def _at(document: dict[str, Any], place: str) -> Any:
    return value_at(document, keys_of(place))


def _single(column: Column, place: str, document: dict[str, Any]) -> Entry:
    value = _at(document, place)
    if place == "/month":
        return Entry(value is not None, place, column)
    return Entry(IN_DETAIL, "", column) if isinstance(value, list) else Entry(value, place, column)


def _settings(document: dict[str, Any]) -> Iterator[Row]:
    return settings_rows(
        layout.FORMAT, document, lambda each: _single(each, each.pattern, document), help_beside
    )


def _items(sheet: SheetLayout, document: dict[str, Any]) -> Iterator[Row]:
    for index in range(len(_at(document, sheet.items) or ())):
        yield Row(
            {each: _single(each, each.pattern.replace("*", str(index)), document) for each in sheet.columns}
        )


def _series(sheet: SheetLayout, document: dict[str, Any]) -> Iterator[Row]:
    market = document["market"]
    days = [*map(date.fromisoformat, market.get("dates") or ())] or range(
        1, len(market["intra_spot_price"]) + 1
    )
    which = layout.series_column(sheet)
    for pattern, place, name in _series_given(sheet, document):
        values, column = _at(document, place), layout.column_of(pattern)
        keys = {
            layout.CLASS: Entry(name),
            layout.CONTRACT: Entry(name),
            UNIT: Entry(unit_of(column.unit, document)),
            **({which: Entry(pattern)} if which else {}),
        }
        if len(FIELDS[pattern].axes) == 1:
            yield Row(keys, Entry(values, place, column))
            continue
        for index, row in enumerate(values):
            if layout.PERIOD in sheet.columns:
                keys[layout.PERIOD] = Entry(start_time(index, len(values)))
            else:
                keys[layout.DAY] = Entry(
                    days[index], f"/market/dates/{index}" if sheet is layout.PRICES else ""
                )
                weight = f"/market/probabilities/{index}"
                keys[layout.PROBABILITY] = Entry(_at(document, weight), weight)
            yield Row(dict(keys), Entry(row, f"{place}/{index}", column))


def _series_given(sheet: SheetLayout, document: dict[str, Any]) -> Iterator[tuple[str, str, str | None]]:
    """Each one's pattern, pointer and owner's name, with those of one owner together."""
    for items in dict.fromkeys(pattern.rpartition("/*")[0] for pattern in sheet.series):
        owners: list[dict[str, Any]] = (_at(document, items) or []) if items else [{}]
        for index, owner in enumerate(owners):
            for pattern in sheet.series:
                place = pattern.replace("*", str(index))
                if pattern.rpartition("/*")[0] == items and isinstance(_at(document, place), list):
                    yield pattern, place, owner.get("name")


def _packages(document: dict[str, Any]) -> Iterator[Row]:
    for index, name in enumerate(document["retail"].get("packages", ())):
        yield Row({layout.ON_SALE: Entry(name, f"/retail/packages/{index}")})


def _bands(document: dict[str, Any]) -> Iterator[Row]:
    ranks = {band: rank for rank, band in enumerate(document["retail"].get("band_order") or (), 1)}
    for band, ranges in hours_of_bands(document["retail"]["bands"]).items():
        yield Row(
            {
                BAND: Entry(band, BANDS),
                HOURS: Entry(", ".join(ranges), BANDS),
                layout.RANK: Entry(ranks.get(band), "/retail/band_order"),
            }
        )


def _limits(document: dict[str, Any]) -> Iterator[Row]:
    for path, term in layout.TERMS.items():
        place = layout.BOUNDS + pointer(*path[:2])
        given = _at(document, place)
        for band in (given or ()) if term.band else [None] if given else ():
            within = place if band is None else place + pointer(band)
            number = Column("", "number", unit=term.unit)
            yield Row(
                {
                    layout.TARIFF: Entry("/".join(path)),
                    layout.OF_BAND: Entry(band),
                    layout.LOWEST: _single(number, f"{within}/min", document),
                    layout.HIGHEST: _single(number, f"{within}/max", document),
                    UNIT: Entry(unit_of(term.unit, document)),
                }
            )


def _members(document: dict[str, Any]) -> Iterator[Row]:
    for index, customer in enumerate(document["customers"]):
        for number, member in enumerate(customer.get("members", ())):
            place = f"/customers/{index}/members/{number}"
            yield Row({layout.CLASS: Entry(customer["name"]), layout.MEMBER: Entry(member, place)})


def _assumed(document: dict[str, Any]) -> Iterator[Row]:
    def label(mark: str) -> str:
        name = label_of(mark, document)
        return located(name, UNIT_ASSUMED) if mark.endswith(MEASURED) else name

    return assumed_rows(document, label)


_ROWS = {
    layout.SETTINGS: _settings,
    layout.PACKAGES: _packages,
    layout.BANDS: _bands,
    layout.LIMITS: _limits,
    layout.MEMBERS: _members,
    ASSUMED: _assumed,
}
