"""What a book's own file may hold beside the fields of a `Book`."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, Field

from dualtier.book.schema import Book
from dualtier.documents.fields import Document, Name, Positive
from dualtier.files.tables.schema import ImportOptions
from dualtier.files.yaml.places import Places

FileKind = Literal["prices", "real_time_price", "day_ahead_price", "declared", "meters", "accounts", "trades"]
FORMULAS = (
    "/customers/*/terms/*/price",
    "/customers/*/terms/*/cap",
    "/rules/fees",
    "/rules/price_cap",
    "/rules/cover/*/contract_price",
    "/rules/cover/*/spot_price",
    "/indices/*/otherwise",
)


class File(NamedTuple):
    kind: FileKind  # `prices` gives both markets, where the file has both
    name: str
    raw: bytes
    options: ImportOptions = ImportOptions()


class Source(ImportOptions):
    """A file, a folder or a pattern, and how to read it."""

    file: Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]


def _as_sources(given: object) -> object:
    return [
        {"file": each} if isinstance(each, str) else each
        for each in (given if isinstance(given, list) else [given])
    ]


class Package(Document):
    """One of the desk's own. Its formulas are checked where a customer's terms take them."""

    price: Any = None
    cap: Any = None


class Additions(Document):
    files: dict[FileKind, Annotated[list[Source], BeforeValidator(_as_sources)]] = {}
    packages: dict[
        Name,
        Annotated[Package, BeforeValidator(lambda each: each if isinstance(each, dict) else {"price": each})],
    ] = {}
    bands: dict[Name, str | list[str]] = {}
    catalog_price: Positive | None = None


def _places(annotation: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    """Each pointer with each type that it may hold."""
    yield place, annotation
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, info in annotation.model_fields.items():
            yield from _places(info.annotation, f"{place}/{key}")
    elif get_origin(annotation) in (list, dict):
        yield from _places(get_args(annotation)[-1], f"{place}/*")
    else:
        for each in get_args(annotation):
            yield from _places(each, place)


_TYPES = [
    *_places(Book),
    *_places(Additions),
    *_places(Source, "/files/*"),
    *(("/trades/*/" + key, None) for key in ("hours", "daily_energy", "power")),
    *_places(dict[str, float], "/customers/*/terms/*/values"),
]
_AS_TYPED = {*FORMULAS, "/packages/*", "/packages/*/price", "/packages/*/cap", "/bands/*", "/trades/*/hours"}
# Those that take a list or an object alike cannot be told from the user's own keys by their pointers.
_ITEMS = {f"{each}/*" for each in (*FORMULAS, "/files/*")}
PLACES = Places(
    known={
        place for place, _kind in _TYPES if not any(f"{place}/".startswith(f"{each}/") for each in _ITEMS)
    },
    text={place for place, kind in _TYPES if kind is str} - _AS_TYPED | {"/files/*"},
    lists_of_text=(),
    series=(),
    as_typed=_AS_TYPED,
)
