"""For the page: a book's terms, trades and rules to edit, with formulas, hours and types of day in words."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response

from dualtier import InvalidInput
from dualtier.book.labels import label_of, labelled
from dualtier.book.trade_cells import days_text, hours_text
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import Language
from dualtier.documents.validation import check_types
from dualtier.files.book.delivery import read_days, read_hours
from dualtier.files.book.formulas import formula_text, name_text, sum_text
from dualtier.files.book.schema import FORMULAS, Additions
from dualtier.files.book.words_to_numbers import fields_at, spell_out
from dualtier.files.clock_bands import band_of_each_period, hours_in, hours_of_bands
from dualtier.files.records.headings import spelling
from dualtier_service.api.access import identify
from dualtier_service.api.bodies import JsonBody
from dualtier_service.api.books import BookPatch, IfMatch, OwnBooks, Present, applied
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import language
from dualtier_service.api.page_books import PageRoute
from dualtier_service.api.state import Configuration
from dualtier_service.api.vocabulary import worded
from dualtier_service.books.changes import Change, change_of
from dualtier_service.books.days import Snapshot
from dualtier_service.books.merge_patch import patch_between, patched
from dualtier_service.books.records import BookChange

router = APIRouter(
    prefix="/page/books", include_in_schema=False, dependencies=[Depends(identify)], route_class=PageRoute
)


def _latest(record: Present, books: OwnBooks) -> Snapshot:
    return books.recent(record.id, 1)


_Latest = Annotated[Snapshot, Depends(_latest)]


@router.get("/{id}/words")
async def get_words(latest: _Latest, heavy: Heavy) -> Response:
    return await heavy.answer(latest.size, partial(_in_words, latest, language.get()))


@router.patch("/{id}/words")
async def change_words(
    latest: _Latest,
    body: JsonBody,
    allowed: IfMatch,
    heavy: Heavy,
    books: OwnBooks,
    settings: Configuration,
    response: Response,
) -> BookChange:
    """A merge patch of what `get_words` gives."""
    change = await heavy.run(latest.size + body.size, body.given_to(_spelled_out, latest))
    return await applied(change, latest.id, allowed, heavy, books, settings, response)


def _in_words(latest: Snapshot, lang: Language) -> dict[str, Any]:
    """A trade's series by date are left out, so no edit touches them."""
    book = json.loads(latest.document)
    for owner, key, by_band in _formulas(book, latest.bands):
        owner[key] = by_band or formula_text(owner[key], lang)
    book["bands"] = _hours_of(latest.bands)
    for trade in book.get("trades", {}).values():
        trade.pop("volume", None)
        if isinstance(trade["price"], dict):
            del trade["price"]
        if shape := trade.pop("shape", None):
            trade["shape"] = hours_text(shape, lang)
        if weights := trade.pop("day_weights", None):
            trade["day_weights"] = days_text(weights, lang)
    labels = {mark: label_of(mark) for mark in book.get("assumed", ())}
    return {"version": latest.version, "book": book, "labels": worded(labels, lang)}


def _hours_of(bands: list[str]) -> dict[str, str]:
    return {name: ", ".join(ranges) for name, ranges in hours_of_bands(bands).items()}


def _formulas(book: dict[str, Any], bands: list[str]) -> Iterator[tuple[Any, Any, str | None]]:
    """Each one's owner and key, and its words if it is a price for each band."""
    names_an_index = {*map(spelling, bands)} & {*map(spelling, book.get("indices", ()))}
    for pattern in FORMULAS:
        for _place, owner, key in fields_at(book, pattern):
            yield owner, key, None if names_an_index else _by_band(owner[key], bands)


def _bands_after(patch: Any, latest: Snapshot) -> list[str]:
    hours = patched(_hours_of(latest.bands), patch)
    try:
        hours = check_types(Additions, {"bands": hours}).bands
        return band_of_each_period(hours_in(hours, "/bands"), latest.periods, "/bands") if hours else []
    except InvalidInput as error:
        raise InvalidInput(labelled(error.faults)) from None


def _by_band(formula: Any, bands: list[str]) -> str | None:
    """Prices by period as `460 × peak + 385 × flat`, if each band has one."""
    if not (isinstance(formula, list) and len(formula) == len(bands)):
        return None
    prices = dict(zip(bands, formula, strict=True))
    is_by_band = [prices[band] for band in bands] == formula
    return sum_text([(price, name_text(band)) for band, price in prices.items()]) if is_by_band else None


def _spelled_out(body: bytes, latest: Snapshot) -> Change:
    """Words replace a formula whole, whereas the formula's own fields would be merged into the old one's."""
    book, patch = json.loads(latest.document), check_types(BookPatch, parse_json(body)).root
    bands = _bands_after(patch.pop("bands", {}), latest)
    if bands != latest.bands:  # what was shown by band follows the new hours
        for owner, key, by_band in _formulas(book, latest.bands):
            owner[key] = by_band or owner[key]
    book = patched(book, patch)
    readers: dict[str, Callable[[str], Any]] = {
        "shape": partial(read_hours, bands=bands, periods=latest.periods),
        "day_weights": read_days,
    }
    faults = []
    for field, read in readers.items():
        for place, trade, key in fields_at(book, f"/trades/*/{field}"):
            try:
                trade[key] = read(trade[key]) if isinstance(trade[key], str) else trade[key]
            except ValueError as error:
                faults.append(Fault(pointer=place, detail=error.args[0]))
    try:
        spell_out(book, Additions(), latest.opened().with_bands(bands))
    except InvalidInput as error:
        faults += error.faults
    refuse(labelled(faults))
    change = change_of(patch_between(json.loads(latest.document), book), latest.periods)
    return replace(change, bands=None if bands == latest.bands else bands)
