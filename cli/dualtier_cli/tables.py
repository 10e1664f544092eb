"""dualtier import

The readers are imported only when a file is read, so that the other commands start sooner.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import click

from dualtier.documents.display import readable_json
from dualtier.documents.messages import Language
from dualtier.documents.validation import check_types
from dualtier.files.paths import blaming, read_bytes
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from dualtier_cli.language import lang_option
from dualtier_cli.options import FILE, json_option
from dualtier_cli.table_summary import print_table

_Command = TypeVar("_Command", bound=Callable[..., None])

_OPTIONS = ImportOptions.model_json_schema()["properties"]


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def import_options(prefix: str = "") -> Callable[[_Command], _Command]:
    """A flag for each of `ImportOptions`. Those with a prefix are explained once, in the command's help."""

    def decorate(command: _Command) -> _Command:
        for name, schema in reversed(_OPTIONS.items()):
            kind = schema["anyOf"][0]
            plain = int if kind.get("type") == "integer" else str
            command = click.option(
                flag_of(prefix + name),
                type=click.Choice(kind["enum"]) if "enum" in kind else plain,
                multiple=name == "where",
                help=schema["description"],
                hidden=bool(prefix),
            )(command)
        return command

    return decorate


@contextmanager
def opened(path: Path, flags: dict[str, Any], prefix: str = "") -> Iterator[tuple[bytes, ImportOptions]]:
    """Faults raised within name the file, and the flag that settles them."""
    raw = read_bytes(path)
    with blaming({"/file": path} | {f"/{name}": f"{path}: {flag_of(prefix + name)}" for name in _OPTIONS}):
        yield raw, check_types(ImportOptions, {name: flags[prefix + name] for name in _OPTIONS})


@click.command("import")
@click.argument("file", type=FILE)
@import_options()
@json_option
@lang_option
def import_file(file: Path, as_json: bool, lang: Language, **flags: Any) -> None:
    """Read prices or load from CSV, xlsx, xls or JSON, as days × periods, per MWh or in MWh."""
    from dualtier.files.tables.importer import import_table

    with opened(file, flags) as (raw, options):
        table = import_table(raw, options, LOCAL_LIMITS)
    if as_json:
        click.echo(readable_json(table.model_dump(mode="json", context={"language": lang})))
    else:
        print_table(table, lang)


COMMANDS = (import_file,)
