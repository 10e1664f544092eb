"""The three formats of a document: JSON, YAML and a workbook."""

from pathlib import Path
from typing import Any, Literal

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import _, located
from dualtier.files.paths import shown
from dualtier.files.tables.schema import Limits
from dualtier.files.yaml.places import Places

FileFormat = Literal["json", "yaml", "xlsx"]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BY_SUFFIX: dict[str, FileFormat] = {".json": "json", ".yaml": "yaml", ".yml": "yaml", ".xlsx": "xlsx"}


def format_to_write(path: Path) -> FileFormat:
    if path.suffix.lower() not in _BY_SUFFIX:
        raise _invalid(
            located(shown(path), _("The name must end in .json, .yaml or .xlsx, which sets the format."))
        )
    return _BY_SUFFIX[path.suffix.lower()]


def is_workbook(raw: bytes, suffix: str) -> bool:
    return raw.startswith(_WORKBOOKS) or suffix.lower() == ".xlsx"


def parse_text(raw: bytes, suffix: str, places: Places, limits: Limits) -> Any:
    """With no suffix, the content tells the format."""
    looks_like_json = raw.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1] in b"{["
    if _BY_SUFFIX.get(suffix.lower()) == "yaml" or not (suffix or looks_like_json):
        from dualtier.files.yaml.reader import parse_yaml

        return parse_yaml(raw, places, limits)
    if max(map(raw.count, b",[{")) > limits.cells:
        detail = _("It has over {most:,} values. Send fewer days.", most=limits.cells)
        raise _invalid(limits.naming("cells", detail))
    return parse_json(raw)


def _invalid(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=detail)])
