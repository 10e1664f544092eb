"""dualtier init and samples

The readers are imported only when a file is read, so that the other commands start sooner.
"""

from importlib.resources import files
from pathlib import Path
from typing import Any

import click

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.files.paths import blaming
from dualtier.files.tables.describing import one_line
from dualtier.files.tables.schema import LOCAL_LIMITS
from dualtier_cli.importing import import_options, opened
from dualtier_cli.speaking import lang_option, tell

_SAVED_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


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
@lang_option
def init(prices: Path, load: Path, output: Path | None, **flags: Any) -> None:
    """Write a first scenario, in YAML, from a price file and a load file.

    Each option of `dualtier import` can be given for either file, as in --prices-column or --load-unit.
    """
    from dualtier.files.starter import import_prices, start_scenario
    from dualtier.files.starter_yaml import Source, starter_yaml
    from dualtier.files.tables.importing import import_table

    with opened(prices, flags, "prices_") as (raw, price_options):
        price_table = import_prices(raw, price_options, LOCAL_LIMITS)
    with opened(load, flags, "load_") as (raw, load_options):
        load_table = import_table(raw, load_options, LOCAL_LIMITS, "energy")
    with blaming({"/prices": prices, "/load": load}):
        starter = start_scenario(price_table, load_table)

    sources = Source(prices, price_options, price_table), Source(load, load_options, load_table)
    for source in sources:
        tell(one_line(source.path, source.table))
    for notice in starter.warnings:
        tell(notice)
    text = starter_yaml(starter, *sources, folder=output.resolve().parent if output else None)
    if output:
        _write_new(output, text.encode())
    else:
        click.echo(text, nl=False)


@click.command()
def samples() -> None:
    """Write made-up files of prices, load and meters into this folder, to try the other commands on."""
    for sample in sorted((files(__package__) / "samples").iterdir(), key=str):
        _write_new(Path(sample.name), sample.read_bytes())
        click.echo(sample.name)


def _write_new(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InvalidInput([Fault(pointer="", detail=f"{path}: Not written: {error.strerror}.")]) from None


COMMANDS = (init, samples)
