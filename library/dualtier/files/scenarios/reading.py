"""A scenario file, in JSON or YAML, as the document that the library and the service take."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from dualtier.documents.findings import Notice
from dualtier.documents.parsing import parse_json
from dualtier.files.paths import blaming, read_bytes
from dualtier.files.scenarios.references import resolve_references


def read_scenario_document(path: Path, tell: Callable[[Notice], object]) -> Any:
    """The files that it names are read too, and `tell` hears what was made of them."""
    raw = read_bytes(path)
    with blaming({"": path}):
        if _is_yaml(path, raw):
            from dualtier.files.scenarios.yaml_documents import parse_yaml

            document = parse_yaml(raw)
        else:
            document = parse_json(raw)
        for notice in resolve_references(document, path.parent):
            tell(notice)
    return document


def _is_yaml(path: Path, raw: bytes) -> bool:
    if str(path) != "-":
        return path.suffix.lower() in (".yaml", ".yml")
    return raw.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1] not in b"{["
