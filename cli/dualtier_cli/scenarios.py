"""A scenario file, in JSON or YAML, as the document that the optimizer and the service take."""

from pathlib import Path
from typing import Any

import click

from dualtier.documents.parsing import parse_json
from dualtier_cli.files import blaming, read_bytes
from dualtier_cli.references import resolve_references


def read_scenario(path: Path) -> Any:
    """The files that it names are read here, and what was made of them goes to standard error."""
    raw = read_bytes(path)
    with blaming({"": path}):
        if _is_yaml(path, raw):
            from dualtier_cli.yaml_documents import parse_yaml

            document = parse_yaml(raw)
        else:
            document = parse_json(raw)
        for notice in resolve_references(document, path.parent):
            click.echo(f"{notice.pointer}: {notice.message}", err=True)
    return document


def _is_yaml(path: Path, raw: bytes) -> bool:
    if str(path) != "-":
        return path.suffix.lower() in (".yaml", ".yml")
    return raw.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1] not in b"{["
