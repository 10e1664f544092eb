"""A scenario, written as JSON, YAML or a workbook."""

import re
from pathlib import Path
from typing import Any

from dualtier.documents.display import readable_json
from dualtier.documents.messages import Language, _, translated
from dualtier.files.formats import format_to_write
from dualtier.files.paths import write_bytes
from dualtier.files.plain import plain_document
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.labels import FIELDS, unit_label

_SPEAKS_FOR_ITSELF = re.compile(r"^/retail/.*/m(in|ax)$|/\*$|/\*/name$|^/subsidy/others/")


def write_scenario(document: object, path: Path, language: Language = "en") -> None:
    """In the format that the name ends in. `language` is that of labels and comments."""
    write_bytes(path, scenario_bytes(document, format_to_write(path), language))


def scenario_bytes(document: object, form: str, language: Language) -> bytes:
    written = {"json": _as_json, "yaml": _as_yaml, "xlsx": _as_workbook}[form]
    return written(plain_document(check_scenario(document)), language)


def _as_json(document: dict[str, Any], _language: Language) -> bytes:
    return f"{readable_json(document)}\n".encode()


def _as_yaml(document: dict[str, Any], language: Language) -> bytes:
    from dualtier.files.yaml.writer import commented_yaml

    comments = {}
    for pattern, about in FIELDS.items():
        if not _SPEAKS_FOR_ITSELF.search(pattern):
            unit = unit_label(about.heading_unit, document.get("currency", FIELDS["/currency"].info.default))
            label = about.label if unit in ("", "%") else _("{label} ({unit})", label=about.label, unit=unit)
            comments[pattern.replace("*", "0")] = " ".join(translated(label, language).split())
    return commented_yaml(document, comments).encode()


def _as_workbook(document: dict[str, Any], language: Language) -> bytes:
    from dualtier.files.scenarios.workbook.to_sheets import as_workbook

    return as_workbook(document, language)
