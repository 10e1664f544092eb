"""dualtier init and samples

The readers are imported only when a file is read, so that the other commands start sooner.
"""

from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import click

from dualtier.documents.messages import Language, _
from dualtier.documents.validation import check_types
from dualtier.files.formats import format_to_write
from dualtier.files.paths import blaming, write_new
from dualtier.files.starter.schema import Starter, StarterOptions
from dualtier.files.tables.description import one_line
from dualtier.files.tables.schema import LOCAL_LIMITS
from dualtier_cli.language import about_field, lang_option, tell
from dualtier_cli.options import market_fees_option
from dualtier_cli.tables import import_options, opened

_SAVED_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_FEE_FLAGS = {"/fee": "--fee", "/market_fees": "--market-fees"}
_WITH_NUMBERS = (".json", ".xlsx")  # a file of any other name is YAML, which names the two files instead


@click.command()
@click.option("--prices", type=_SAVED_FILE, help="A history of the province's spot prices.")
@click.option("--load", type=_SAVED_FILE, help="A history of your customers' load.")
@click.option("--book", type=_SAVED_FILE, help="A book, in place of --prices and --load.")
@click.option("--month", metavar="YYYY-MM", help="The month of the book to plan.")
@click.option("--fee", type=float, help="What customers pay over spot today, per MWh, market fees included.")
@market_fees_option
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The new file: .yaml, .json or .xlsx. Without it, YAML goes to standard output.",
)
@import_options("prices_")
@import_options("load_")
@lang_option
def init(
    prices: Path | None,
    load: Path | None,
    book: Path | None,
    month: str | None,
    fee: float | None,
    market_fees: float | None,
    output: Path | None,
    lang: Language,
    **flags: Any,
) -> None:
    """Write a first scenario of a month, from a price file and a load file, or from a book.

    \b
        dualtier init --prices prices.xlsx --load load.csv -o scenario.yaml
        dualtier init --book book.xlsx --month 2026-07 -o scenario.xlsx

    Each option of `dualtier import` can be given for either file, as in --prices-column or --load-unit.
    For a file of many customers, give --load-by COLUMN: they are grouped into classes by their load's shape.
    """
    fees = {"fee": fee, "market_fees": market_fees}
    if book and month and not (prices or load or any(flags.values())):
        _from_book(book, month, fees, output, lang)
    elif prices and load and not (book or month):
        _from_files(prices, load, fees, flags, output, lang)
    else:
        raise click.UsageError(_("Give either --prices and --load, or --book and --month."))


def _from_book(path: Path, month: str, fees: dict[str, Any], output: Path | None, lang: Language) -> None:
    from dualtier.files.book.reader import read
    from dualtier.files.starter.from_book import scenario_from_book

    book = read(path)
    with blaming({"": path, "/month": "--month", **_FEE_FLAGS}):
        starter = scenario_from_book(book, month, lang, **fees)
    for notice in starter.warnings:
        tell(notice)
    _write_with_numbers(starter, output, lang)


def _from_files(
    prices: Path, load: Path, fees: dict[str, Any], flags: dict[str, Any], output: Path | None, lang: Language
) -> None:
    from dualtier.files.starter.as_yaml import Source, starter_yaml
    from dualtier.files.starter.columns import import_load, import_prices
    from dualtier.files.starter.first_scenario import draft_scenario

    with blaming(_FEE_FLAGS):
        options = check_types(StarterOptions, fees)
    with opened(prices, flags, "prices_") as (raw, price_options):
        price_table = import_prices(raw, price_options, LOCAL_LIMITS)
    with opened(load, flags, "load_") as (raw, load_options):
        load_table = import_load(raw, load_options, LOCAL_LIMITS)
    with blaming({"/prices": prices, "/load": load}):
        draft = draft_scenario(price_table, load_table, options, lang)

    sources = Source(prices, price_options, price_table), Source(load, load_options, load_table)
    for source in sources:
        tell(one_line(source.path, source.table))
    for notice in draft.starter.warnings:
        tell(notice)
    if output and output.suffix.lower() in _WITH_NUMBERS:
        _write_with_numbers(draft.starter, output, lang)
    elif output:
        write_new(output, starter_yaml(draft, *sources, output.resolve().parent, lang).encode())
    else:
        click.echo(starter_yaml(draft, *sources, None, lang), nl=False)


def _write_with_numbers(starter: Starter, output: Path | None, lang: Language) -> None:
    from dualtier.files.scenarios.writer import scenario_bytes

    if output:
        write_new(output, scenario_bytes(starter.scenario, format_to_write(output), lang))
    else:
        click.echo(scenario_bytes(starter.scenario, "yaml", lang).decode(), nl=False)
    for guess in starter.assumed:
        tell(about_field(guess.pointer, guess.marked))


@click.command()
@lang_option
def samples(lang: Language) -> None:
    """Write made-up files of prices, load and meters, and a made-up desk's book, to try the commands on."""
    from dualtier.files.book.made_up import DESK

    for sample in sorted((files(__package__) / "samples").iterdir(), key=str):
        write_new(Path(sample.name), sample.read_bytes())
        click.echo(sample.name)
    with suppress(OSError):  # the first file then says why
        Path(DESK.name).mkdir()
    for sample in sorted(DESK.iterdir()):
        write_new(Path(DESK.name, sample.name), sample.read_bytes())
        click.echo(f"{DESK.name}/{sample.name}")


COMMANDS = (init, samples)
