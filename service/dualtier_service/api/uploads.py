"""Multipart forms of files and their options.

As with JSON bodies, FastAPI does not parse them: it would store an upload of any size before a route could
refuse it.
"""

from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from math import inf
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request, Response
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from dualtier import InvalidInput
from dualtier.documents.errors import refuse
from dualtier.documents.explanations import suggestion
from dualtier.documents.fields import Document
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import Language, _, sentences
from dualtier.documents.validation import check_types
from dualtier.files.tables.formats.archives import GZIP, ZIP
from dualtier.files.tables.formats.workbooks import XLS
from dualtier.files.tables.schema import ImportOptions, Limits
from dualtier_service.api.bodies import FEWER_DAYS, IN_MEMORY_BYTES, Body, limited_stream
from dualtier_service.api.heavy import LIGHT_BYTES, Heavy, Reservation
from dualtier_service.api.languages import json_response, language
from dualtier_service.api.state import Configuration
from dualtier_service.errors import Refused
from dualtier_service.settings import Settings, setting_name
from dualtier_service.store import deadline

_Result = TypeVar("_Result")

_MOST_FILES = 1000
_ROOM_FOR_OPTIONS = 100_000  # bytes
_LIGHT_CELLS = 500_000


async def upload_limits(settings: Configuration) -> Limits:
    return Limits(
        settings.max_file_bytes, settings.max_unpacked_bytes, settings.max_cells, setting_name("max_")
    )


UploadLimits = Annotated[Limits, Depends(upload_limits)]


@dataclass(frozen=True)
class Upload:
    """A file and its options, which are the form's fields that start with `prefix`."""

    name: str
    prefix: str
    body: Body
    fields: dict[str, Any]
    filename: str

    @contextmanager
    def opened(self) -> Iterator[tuple[bytes, ImportOptions]]:
        """Faults raised within point at the form's own fields."""
        try:
            yield self.body.read(), check_types(ImportOptions, self.fields)
        except InvalidInput as error:
            raise InvalidInput(map(self.in_form, error.faults)) from None

    def in_form(self, fault: Fault) -> Fault:
        field = self.name if fault.pointer == "/file" else self.prefix + fault.pointer[1:]
        return fault.model_copy(update={"pointer": f"/{field}"})


async def answer_upload(
    heavy: Reservation,
    uploads: Sequence[Upload],
    limits: Limits,
    read: Callable[[Limits], object],
    times_json: int = 10,
) -> Response:
    """`read_upload`, with the answer's JSON written where the files are read."""
    return await read_upload(heavy, uploads, limits, partial(_as_response, read, language.get()), times_json)


def _as_response(read: Callable[[Limits], object], lang: Language, limits: Limits) -> Response:
    return json_response(partial(read, limits), lang)


async def read_upload(
    heavy: Reservation,
    uploads: Sequence[Upload],
    limits: Limits,
    read: Callable[[Limits], _Result],
    times_json: int = 10,
    besides: int = 0,
) -> _Result:
    """A table takes some ten times as long to read as JSON of its size. `besides` is other JSON.

    A packed file's size says nothing. And a few rows may spread over a vast grid of meters and days, so
    within the API's own process a file gets few cells, and one that needs more is read again apart.
    """
    packed = any(each.body.read(len(ZIP)).startswith((GZIP, ZIP, XLS)) for each in uploads)
    if not packed and times_json * sum(each.body.size for each in uploads) + besides <= LIGHT_BYTES:
        try:
            return await heavy.run(0, partial(read, replace(limits, cells=min(limits.cells, _LIGHT_CELLS))))
        except InvalidInput as error:
            if not any(setting_name("max_cells") in fault.detail for fault in error.faults):
                raise
    return await heavy.run(inf, partial(read, limits))


class _Parser(MultiPartParser):
    spool_max_size = IN_MEMORY_BYTES


class UploadForm:
    """A dependency that yields a form's uploads, given the prefix of each file's options by its name."""

    optional: frozenset[str] = frozenset()  # files that may be left out
    documents: frozenset[str] = frozenset()  # files of JSON, which take no options
    several: frozenset[str] = frozenset()  # files of which there may be many, all with the same options

    def __init__(self, others: type[Document] = Document, /, **prefixes: str) -> None:
        """`others` has the optional fields that belong to no one file."""
        self._others = others.model_json_schema()["properties"]
        self._prefixes = prefixes
        self._repeatable = {f"{prefix}where" for prefix in prefixes.values()} | self.several
        options = ImportOptions.model_json_schema()["properties"]
        self._properties: dict[str, Any] = {}
        for name, prefix in prefixes.items():
            self._properties[name] = {
                "type": "string",
                "format": "binary",
                "description": "JSON."
                if name in self.documents
                else "CSV, TSV, xlsx, xls or JSON, zipped or not.",
            }
            for option, schema in () if name in self.documents else options.items():
                self._properties[prefix + option] = schema["anyOf"][0] | {
                    "description": schema["description"]
                }
        for name, schema in self._others.items():
            self._properties[name] = schema["anyOf"][0] | {"description": schema["description"]}

    @property
    def _required(self) -> list[str]:
        return [name for name in self._prefixes if name not in self.optional]

    @property
    def spec(self) -> dict[str, Any]:
        schema = {"type": "object", "required": self._required, "properties": self._properties}
        return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}}

    def most_bytes(self, limits: Limits) -> int:
        return len(self._required) * limits.file_bytes + _ROOM_FOR_OPTIONS

    def advice(self, settings: Settings) -> str:
        """On a form that is too large."""
        return FEWER_DAYS

    async def __call__(
        self, request: Request, heavy: Heavy, limits: UploadLimits
    ) -> AsyncIterator[list[Upload]]:
        async with asynccontextmanager(self.read)(request, heavy, limits) as (uploads, _others):
            yield uploads

    async def read(
        self, request: Request, heavy: Heavy, limits: UploadLimits
    ) -> AsyncIterator[tuple[list[Upload], dict[str, Any]]]:
        """The uploads, and those of the form's other fields that are filled in."""
        if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
            raise Refused(
                415, "unsupported_media_type", _("Send the file in a form, as multipart/form-data.")
            )
        files = _MOST_FILES if self.several else len(self._prefixes)
        advice = self.advice(request.app.state.settings)
        body = limited_stream(request, heavy, self.most_bytes(limits), "max_file_bytes", advice)
        try:
            with deadline.paused():
                form = await _Parser(request.headers, body, max_files=files + 1).parse()
        except (MultiPartException, ValueError) as error:
            raise InvalidInput(
                [Fault(pointer="", detail=_("The form cannot be read: {reason}", reason=error))]
            ) from None
        try:
            refuse(dict.fromkeys(self._faults(form.multi_items())))
            uploads = [each for name in self._prefixes for each in self._uploads(form, name)]
            yield uploads, {name: form[name] for name in self._others if form.get(name)}
        finally:
            await form.close()

    def _faults(self, items: list[tuple[str, UploadFile | str]]) -> Iterator[Fault]:
        names = [name for name, _ in items]
        for name in self._required:
            if name not in names:
                yield Fault(pointer=pointer(name), detail=_("is missing. Attach the file."))
        for name, value in items:
            if name not in self._properties:
                detail = sentences(_("is not a known field."), suggestion(name, self._fields_like(name)))
            elif names.count(name) > 1 and name not in self._repeatable:
                detail = _("is given twice. Keep the one that you mean.")
            elif isinstance(value, str) == (name in self._prefixes):
                detail = (
                    _("must be the file itself, not its name.")
                    if isinstance(value, str)
                    else _("must be text.")
                )
            else:
                continue
            yield Fault(pointer=pointer(name), detail=detail)

    def _fields_like(self, name: str) -> list[str]:
        """With their options, a book's files make over a hundred fields, which are too many to list."""
        if not self.several:
            return [*self._properties]
        return get_close_matches(name, self._properties, n=1, cutoff=0.7) or [*self._prefixes, *self._others]

    def _uploads(self, form: FormData, name: str) -> Iterator[Upload]:
        prefix = self._prefixes[name]
        # A browser sends the boxes that were left empty too.
        given = {
            option: [*filter(None, form.getlist(prefix + option))] for option in ImportOptions.model_fields
        }
        fields = {option: each[0] if len(each) == 1 else each for option, each in given.items() if each}
        for file in form.getlist(name):
            assert isinstance(file, UploadFile)
            yield Upload(name, prefix, Body(file.file), fields, file.filename or name)
