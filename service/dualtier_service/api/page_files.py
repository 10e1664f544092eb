"""For the page: a scenario file to edit. One with faults opens too, if each has a cell to be mended in."""

from math import isfinite
from typing import Any

from dualtier import InvalidInput
from dualtier.documents.findings import Notice
from dualtier.documents.messages import Language
from dualtier.files.plain import plain_document
from dualtier.files.scenarios.reader import read_uploaded_scenario
from dualtier.files.tables.schema import Limits
from dualtier.scenario.labels import FIELDS
from dualtier_service.api.admission import checked_scenario
from dualtier_service.api.uploads import Upload
from dualtier_service.api.vocabulary import worded
from dualtier_service.settings import Settings

# The editor is laid out by these, so it cannot show a fault in them.
_LAYOUT = ("/assumed", "/market/dates", "/retail/packages", "/retail/choice/model")


def scenario_to_edit(upload: Upload, settings: Settings, language: Language, limits: Limits) -> Any:
    """The `scenario`, and `warnings` about what in the file was not read."""
    notices: list[Notice] = []
    document = read_uploaded_scenario(upload.body.read(), limits, notices.append)
    try:
        document = plain_document(checked_scenario(document, settings))
    except InvalidInput as error:
        has_no_cell = any(fault.pointer.startswith(_LAYOUT) for fault in error.faults)
        if has_no_cell or not (_has_the_main_parts(document) and _fits_the_editor(document)):
            raise
    return {
        "scenario": document,
        "warnings": [{"message": worded(each.message, language)} for each in notices],
    }


def _has_the_main_parts(document: Any) -> bool:
    match document:
        case {
            "market": {"intra_spot_price": [[_, *_], *_]},
            "retail": {"bands": list()},
            "customers": list(),
        }:
            return True
    return False


def _fits_the_editor(value: Any, pattern: str = "") -> bool:
    """Whether all fields are known, and tables, groups and values each stand where one is expected."""
    if f"{pattern}/*" in FIELDS:
        if pattern.startswith("/retail/bounds/"):  # by the band's name
            value = isinstance(value, dict) and [*value.values()]
        return isinstance(value, list) and all(_fits_the_editor(row, f"{pattern}/*") for row in value)
    if any(each.startswith(f"{pattern}/") for each in FIELDS):
        return isinstance(value, dict) and all(
            f"{pattern}/{key}" in FIELDS and (member is None or _fits_the_editor(member, f"{pattern}/{key}"))
            for key, member in value.items()
        )
    return _fits_a_cell(value, len(FIELDS[pattern].axes))


def _fits_a_cell(value: Any, axes: int) -> bool:
    if isinstance(value, list):
        return axes > 0 and all(_fits_a_cell(each, axes - 1) for each in value)
    return isfinite(value) if isinstance(value, float) else isinstance(value, str | int | None)
