"""A scenario file, in JSON, YAML or a workbook, as the document that the library and the service take."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.clock_bands import BANDS, band_of_each_period, hours_in
from dualtier.files.formats import is_workbook, parse_text
from dualtier.files.paths import blaming, read_bytes
from dualtier.files.scenarios.references import periods_written, resolve_references
from dualtier.files.tables.schema import LOCAL_LIMITS, Limits
from dualtier.files.yaml.places import Places
from dualtier.scenario.labels import FIELDS

_Tell = Callable[[Notice], object]

_TEXTS = {place: about for place, about in FIELDS.items() if about.kind == "text"}
PLACES = Places(
    known=FIELDS,
    text={place for place, about in _TEXTS.items() if about.takes_one_value},
    lists_of_text=_TEXTS,
    series={place for place, about in FIELDS.items() if about.axes},
    as_typed={f"{BANDS}/*"},
)


def read_scenario_document(path: Path, tell: _Tell) -> Any:
    """The files that it names are read too, and `tell` hears what was made of them."""
    raw = read_bytes(path)
    with blaming({"": path}):
        document = _parse(raw, path.suffix, LOCAL_LIMITS, tell)
        for notice in resolve_references(document, path.parent):
            tell(notice)
        _spell_out_bands(document)
    return document


def read_uploaded_scenario(raw: bytes, limits: Limits, tell: _Tell) -> Any:
    """Its content tells its format. A file that it names is on another machine, so no path is opened."""
    if len(raw) > limits.file_bytes:
        detail = _("It is larger than the limit of {most:,} bytes. Send fewer days.", most=limits.file_bytes)
        raise _invalid(limits.naming("file_bytes", detail))
    document = _parse(raw, "", limits, tell)
    refuse(_references(document))
    _spell_out_bands(document)
    return document


def _parse(raw: bytes, suffix: str, limits: Limits, tell: _Tell) -> Any:
    if is_workbook(raw, suffix):
        from dualtier.files.scenarios.workbook.from_sheets import read_scenario_workbook

        return read_scenario_workbook(raw, limits, tell)
    return parse_text(raw, suffix, PLACES, limits)


def _references(value: Any, pattern: str = "", place: str = "") -> Iterator[Fault]:
    if isinstance(value, dict) and "file" in value and pattern in FIELDS and FIELDS[pattern].kind == "number":
        detail = _(
            "names the file {file}, which is on your computer and cannot be opened from here. Run `dualtier "
            "convert` on the scenario to write it as .xlsx or .json with the numbers in it, and send that.",
            file=quoted(value["file"]),
        )
        yield Fault(pointer=place, detail=detail)
    elif isinstance(value, dict):
        for key in (key for key in value if f"{pattern}/{key}" in FIELDS):
            yield from _references(value[key], f"{pattern}/{key}", f"{place}/{key}")
    elif isinstance(value, list) and f"{pattern}/*" in FIELDS:
        for index, item in enumerate(value):
            yield from _references(item, f"{pattern}/*", f"{place}/{index}")


def _spell_out_bands(document: Any) -> None:
    match document:
        case {"retail": {"bands": dict(bands)} as retail} if periods := periods_written(document):
            retail["bands"] = band_of_each_period(hours_in(bands), periods)


def _invalid(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=detail)])
