"""Bring the Chinese catalogue up to date with the source: new templates get an empty translation."""

import html
import re
from collections.abc import Iterator
from pathlib import Path

import click
from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from dualtier.scenario.labels import FIELDS
from dualtier_cli.help import help_texts
from dualtier_cli.main import cli

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "library" / "dualtier" / "documents" / "locale" / "zh" / "messages.po"

_MARKERS = dict.fromkeys(("_", "say", "_say", "template"))
_LANGUAGES = {".py": "python", ".js": "javascript"}
_HEADER = """\
msgid ""
msgstr ""
"Language: zh\\n"
"Content-Type: text/plain; charset=utf-8\\n"

"""


def templates() -> Iterator[str]:
    yield from (field.help for field in FIELDS.values())  # most are the fields' own descriptions
    yield from help_texts(click.Context(cli))
    for part in ("library", "service", "workers", "client", "cli"):
        for file in (ROOT / part).rglob("*"):
            if file.suffix == ".html":
                marked = re.findall(r"data-say>([^<]+)<|say\('([^']+)'\)", file.read_text(encoding="utf-8"))
                yield from (html.unescape(in_page or in_template) for in_page, in_template in marked)
            elif file.suffix in _LANGUAGES and "vendor" not in file.parts:
                found = extract_from_file(_LANGUAGES[file.suffix], file, _MARKERS)
                yield from (str(each[1]) for each in found)


def write(translations: dict[str, str], path: Path = CATALOGUE) -> None:
    catalogue = Catalog()
    for english, chinese in translations.items():
        catalogue.add(english, chinese).flags.clear()
    with path.open("wb") as file:
        file.write(_HEADER.encode())  # Babel's own header changes with the time of day
        write_po(file, catalogue, width=0, omit_header=True, sort_output=True)


def read(path: Path = CATALOGUE) -> dict[str, str]:
    with path.open("rb") as file:
        return {str(each.id): str(each.string) for each in read_po(file) if each.id}


if __name__ == "__main__":
    known = read()
    write(wanted := {english: known.get(english, "") for english in templates()})
    print(f"{len(wanted)} messages, of which {[*wanted.values()].count('')} need a translation.")
