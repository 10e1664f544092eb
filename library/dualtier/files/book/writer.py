"""A book, written as JSON, YAML or a workbook."""

from datetime import date
from itertools import product
from typing import Any

from pydantic import BaseModel

from dualtier.book.schema import Book
from dualtier.book.trade_cells import hours_text
from dualtier.documents.display import readable_json
from dualtier.documents.messages import Language, _, translated
from dualtier.documents.series import Series
from dualtier.files.book.accounts_table import package_in
from dualtier.files.book.formulas import formula_text
from dualtier.files.book.schema import FORMULAS
from dualtier.files.book.words_to_numbers import fields_at
from dualtier.files.book.workbook import layout
from dualtier.files.book.workbook.to_sheets import as_workbook
from dualtier.files.clock_bands import hours_of_bands
from dualtier.files.customers.vocabulary import package_named
from dualtier.files.formats import FileFormat
from dualtier.files.plain import plain_document, tidied

_ORDER = (
    "name",
    "currency",
    "files",
    "rules",
    "assumed",
    "catalog_price",
    "bands",
    "packages",
    "indices",
    "trades",
)
_COMMENTS = {
    "/files": layout.FILES.note,
    "/rules": _(
        "Add your province's, such as cover: [{{contract_price: 350, min: 0.8, max: 1.1}}], "
        "declaration_band: 0.2, or margin_refund: {{threshold: 6, share: 0.7}}."
    ),
    "/assumed": _("These values are guesses. Correct them, and then take them off this list."),
    "/bands": layout.BANDS.note,
    "/packages": layout.FORMULAS,
    "/indices": _("What the exchange publishes by month: one figure, or a list with one for each period."),
    "/trades": _(
        "Each has a total `energy` or a `daily_energy` in MWh, or a `power` in MW. A sale's is negative."
    ),
    "/customers": _(
        'By id. When terms change, end them and add others. "*" stands for all who are not listed.'
    ),
}


def book_bytes(book: Book, form: FileFormat, language: Language = "en") -> bytes:
    """Whole, with the numbers of any files that it was read from."""
    if form == "json":
        return f"{readable_json(plain_document(book))}\n".encode()
    return written_bytes(written_form(book), book.periods, form, language)


def written_bytes(written: dict[str, Any], periods: int, form: FileFormat, language: Language) -> bytes:
    """Of a book as it is written. Its formulas and shapes are put in words."""
    document = plain(written)
    for pattern in (*FORMULAS, "/packages/*/*"):
        for _place, owner, key in fields_at(document, pattern):
            owner[key] = formula_text(owner[key], language)
    for trade in document.get("trades", {}).values():
        if "hours" not in trade and ("shape" in trade or (form == "xlsx" and "volume" not in trade)):
            trade["hours"] = hours_text(trade.pop("shape", None), language)
    if form == "xlsx":
        for owner in (document.get("rules", {}), document):  # no cell tells what is empty from what is absent
            for key in [key for key in owner if owner[key] in ([], {})]:
                del owner[key]
        return as_workbook(document, periods, language)
    document = plain({key: document[key] for key in (*_ORDER, *document) if key in document}, as_json=True)
    if form == "json":
        return f"{readable_json(document)}\n".encode()
    from dualtier.files.yaml.writer import commented_yaml

    # A place with a comment inside it, be that blank, has a line for each of its fields.
    nested = (
        place
        for each in ("/*", "/indices/*", "/indices/*/months")
        for place, *_field in fields_at(document, each)
    )
    comments = dict.fromkeys((f"{place}/" for place in nested), "")
    return commented_yaml(
        document, comments | {key: translated(each, language) for key, each in _COMMENTS.items()}
    ).encode()


def written_form(book: Book) -> dict[str, Any]:
    """Its series stay in their arrays. A label whose terms all have one formula becomes a package."""
    document: dict[str, Any] = plain(book)
    labelled, packages = dict[str, list[dict[str, Any]]](), dict[str, Any]()
    for _place, terms, key in fields_at(document, "/customers/*/terms/*/package"):
        labelled.setdefault(terms[key], []).append(terms)
    for name, every in labelled.items():
        first, *others = ({key: terms[key] for key in ("price", "cap") if key in terms} for terms in every)
        if all(each == first for each in others) and not (package_named(name) or package_in(packages, name)):
            packages[name] = first
            for terms, key in product(every, first):
                del terms[key]
    bands = {name: ", ".join(ranges) for name, ranges in hours_of_bands([*book.bands]).items()}
    return document | {key: value for key, value in (("packages", packages), ("bands", bands)) if value}


def plain(value: Any, as_json: bool = False) -> Any:
    """A copy in dicts and lists, with only the fields that were given."""
    if isinstance(value, BaseModel):
        fields = {key: each for key, each in value if key in value.model_fields_set}
        value = {
            key: each
            for key, each in fields.items()
            if each is not None and (each or not isinstance(each, Series))
        }
    if isinstance(value, Series) and as_json:
        value = value.to_json()
    if isinstance(value, dict):
        return {str(key): plain(member, as_json) for key, member in value.items()}
    if isinstance(value, list):
        return [plain(each, as_json) for each in value]
    return str(value) if isinstance(value, date) else tidied(value)
