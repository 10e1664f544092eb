"""dualtier import, init and samples

The readers are imported only when a file is read, so that the other commands start sooner.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar

import click

from dualtier import InvalidInput
from dualtier.documents.checking import check_types
from dualtier.documents.findings import Fault
from dualtier.documents.parsing import parse_json
from dualtier.documents.printing import readable_json
from dualtier.files.paths import blaming, read_bytes
from dualtier.files.tables.describing import one_line
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from dualtier.files.tables.series import notices_of, resampled, typical_day
from dualtier_cli.options import FILE, json_option
from dualtier_cli.table_summary import print_table

_Command = TypeVar("_Command", bound=Callable[..., None])

_SAVED_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_OPTIONS = ImportOptions.model_json_schema()["properties"]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def import_options(prefix: str = "") -> Callable[[_Command], _Command]:
    """A flag for each of `ImportOptions`. Those with a prefix are explained once, in the command's help."""

    def decorate(command: _Command) -> _Command:
        for name, schema in reversed(_OPTIONS.items()):
            kind = schema["anyOf"][0]
            command = click.option(
                _flag(prefix + name),
                type=click.Choice(kind["enum"])
                if "enum" in kind
                else int
                if kind["type"] == "integer"
                else str,
                help=schema["description"],
                hidden=bool(prefix),
            )(command)
        return command

    return decorate


@contextmanager
def _opened(path: Path, flags: dict[str, Any], prefix: str = "") -> Iterator[tuple[bytes, ImportOptions]]:
    """Faults raised within name the file, and the flag that settles them."""
    raw = read_bytes(path)
    with blaming({"/file": path} | {f"/{name}": f"{path}: {_flag(prefix + name)}" for name in _OPTIONS}):
        yield raw, check_types(ImportOptions, {name: flags[prefix + name] for name in _OPTIONS})


def read_load(path: Path, flags: dict[str, Any], periods: int | None) -> Any:
    """A bare JSON list as it is, or else the typical day of a file of readings, in these periods."""
    from dualtier.files.tables.importing import import_table

    with _opened(path, flags, "load_") as (raw, options):
        with suppress(InvalidInput):
            listed = parse_json(raw)
            if (
                isinstance(listed, list)
                and not any(flags.values())
                and not any(isinstance(each, dict | list) for each in listed)
            ):
                return listed
        table = import_table(raw, options, LOCAL_LIMITS, "energy")
        click.echo(one_line(path, table), err=True)
        table = resampled(table, periods or table.periods)
    for notice in notices_of(table, str(path)):
        click.echo(f"{notice.pointer}: {notice.message}", err=True)
    return typical_day(table)


@click.command("import")
@click.argument("file", type=FILE)
@import_options()
@json_option
def import_file(file: Path, as_json: bool, **flags: Any) -> None:
    """Read prices or load from CSV, xlsx, xls or JSON, as days × periods, per MWh or in MWh."""
    from dualtier.files.tables.importing import import_table

    with _opened(file, flags) as (raw, options):
        table = import_table(raw, options, LOCAL_LIMITS)
    if as_json:
        click.echo(readable_json(table.model_dump(mode="json")))
    else:
        print_table(table)


@click.command()
@click.option("--prices", type=_SAVED_FILE, required=True, help="A history of the province's spot prices.")
@click.option("--load", type=_SAVED_FILE, required=True, help="A history of your customers' load.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this new file, with paths relative to it, and not to standard output.",
)
@import_options("prices_")
@import_options("load_")
def init(prices: Path, load: Path, output: Path | None, **flags: Any) -> None:
    """Write a first scenario, in YAML, from a price file and a load file.

    Each option of `dualtier import` can be given for either file, as in --prices-column or --load-unit.
    """
    from dualtier.files.starter import import_prices, start_scenario
    from dualtier.files.starter_yaml import Source, starter_yaml
    from dualtier.files.tables.importing import import_table

    with _opened(prices, flags, "prices_") as (raw, price_options):
        price_table = import_prices(raw, price_options, LOCAL_LIMITS)
    with _opened(load, flags, "load_") as (raw, load_options):
        load_table = import_table(raw, load_options, LOCAL_LIMITS, "energy")
    with blaming({"/prices": prices, "/load": load}):
        starter = start_scenario(price_table, load_table)

    sources = Source(prices, price_options, price_table), Source(load, load_options, load_table)
    for source in sources:
        click.echo(one_line(source.path, source.table), err=True)
    for notice in starter.warnings:
        click.echo(f"{notice.pointer}: {notice.message}", err=True)
    text = starter_yaml(starter, *sources, folder=output.resolve().parent if output else None)
    if output:
        _write_new(output, text.encode())
    else:
        click.echo(text, nl=False)


@click.command()
def samples() -> None:
    """Write a made-up price file and a made-up load file into this folder, to try `init` on."""
    for sample in sorted((files(__package__) / "samples").iterdir(), key=str):
        _write_new(Path(sample.name), sample.read_bytes())
        click.echo(sample.name)


def _write_new(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InvalidInput([Fault(pointer="", detail=f"{path}: Not written: {error.strerror}.")]) from None


COMMANDS = (import_file, init, samples)
