"""dualtier book settle, forecast, position, hedge, declare and quote"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import click

import dualtier.book
from dualtier import kinds
from dualtier.book import Book
from dualtier.book.declaration_schema import CurveUnit, Points
from dualtier.book.offers import HedgeOptions
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, located
from dualtier.files.paths import read_document
from dualtier.reports.book.declaration import form
from dualtier.reports.book.orders import trades_table
from dualtier.reports.language import Speaker
from dualtier_cli.book_files import offers_in, prospects_in
from dualtier_cli.book_init import init
from dualtier_cli.jobs import compute
from dualtier_cli.options import (
    FILE,
    Command,
    output_options,
    search_options,
    server_options,
    share,
    table_option,
    time_limit_option,
)
from dualtier_cli.report_flags import write_table
from dualtier_cli.tables import import_options

_DEFAULTS = {name: field.default for name, field in HedgeOptions.model_fields.items()}

book_argument = click.argument("path", metavar="BOOK", type=FILE)


@click.group()
def book() -> None:
    """Keep a desk's signed customers and trades, and settle, forecast, hedge, declare and quote from them."""


book.add_command(init)


def _month_options(command: Command) -> Command:
    first = click.option("--first-month", metavar="YYYY-MM", help="Start with this month.")
    last = click.option("--last-month", metavar="YYYY-MM", help="End with this month.")
    return first(last(command))


def _outlook_options(command: Command) -> Command:
    until = click.option(
        "--cover-until",
        metavar="YYYY-MM",
        help="Charge rules on cover up to this month. Next month if absent.",
    )
    paths = click.option("--paths", type=FILE, help="Your own paths of prices and load, as JSON.")
    load = click.option("--forecast", "load", type=FILE, help="Your own forecast by customer, as JSON.")
    return _month_options(until(paths(load(search_options(command)))))


def _limit_options(command: Command) -> Command:
    helps = {
        "max_position": "Contracts may come to this many times the forecast load.",
        "max_sale": "The part of what is held in a period that may be sold.",
        "min_cover": "Contracts must come to this part of the load.",
    }
    for name, text in reversed(helps.items()):
        flag, default = "--" + name.replace("_", "-"), str(_DEFAULTS[name])
        command = click.option(flag, metavar="SHARE", default=default, callback=share, help=text)(command)
    return command


def _run(kind: kinds.Kind[Any, Any], document: Book, read: Mapping[str, Path | None], **flags: Any) -> Any:
    """`read` has the files that were read already, by the pointer of what they hold."""
    files = dict(read)
    for name in ("paths", "load"):
        if file := flags.pop(name, None):  # a server takes no null for a load
            files[f"/{name}"], flags[name] = file, read_document(file)
    refuse(
        Fault(pointer="", detail=located(f"--{name}", _("would be written over a file that is being read.")))
        for name in ("report", "xlsx")
        if flags[name] and flags[name].resolve() in [each.resolve() for each in files.values() if each]
    )
    return compute(kind, document, files, **flags)


@book.command()
@book_argument
@_month_options
@time_limit_option
@output_options
@server_options
def settle(path: Path, **flags: Any) -> None:
    """What did the month come to? Bill each customer, and settle the trades."""
    _run(kinds.BOOK_SETTLE, dualtier.book.read(path), {"": path}, **flags)


@book.command()
@book_argument
@click.option("--start", metavar="YYYY-MM-DD", help="The first day. That after the last reading if absent.")
@click.option("--end", metavar="YYYY-MM-DD", help="The last day. The seventh if absent.")
@time_limit_option
@output_options
@server_options
def forecast(path: Path, **flags: Any) -> None:
    """What will the customers use? Their load, with its band and its record."""
    _run(kinds.BOOK_FORECAST, dualtier.book.read(path), {"": path}, **flags)


@book.command()
@book_argument
@_outlook_options
@output_options
@server_options
def position(path: Path, **flags: Any) -> None:
    """Where do I stand? Expected profit, the bad case, exposure and cover, for this month and the next."""
    _run(kinds.BOOK_POSITION, dualtier.book.read(path), {"": path}, **flags)


@book.command()
@book_argument
@click.option("--offers", type=FILE, required=True, help="The products on offer, as a table or as JSON.")
@click.option(
    "--lot",
    type=float,
    metavar="MWH",
    default=_DEFAULTS["lot"],
    help="Trade whole lots of this. 0 rounds nothing.",
)
@_limit_options
@_outlook_options
@import_options("offers_")
@table_option("Write the advised trades as a trades table, to a new .csv or .xlsx file.")
@output_options
@server_options
def hedge(path: Path, offers: Path, output: Path | None, **flags: Any) -> None:
    """What do I trade? The offers to buy and sell, and up to what price.

    Each option of `dualtier import` can be given for the offers, as in --offers-sheet or --offers-unit.
    """
    signed, files, say = dualtier.book.read(path), {"": path, "/offers": offers}, Speaker(flags["lang"])
    given, notices = offers_in(offers, signed, flags)
    advice = _run(kinds.BOOK_HEDGE, signed, files, offers=given, notices=notices, **flags)
    if output:
        write_table(say("Trades"), trades_table(advice, say), output)


@book.command()
@book_argument
@click.option("--date", metavar="YYYY-MM-DD", help="The day of delivery. The first with no price if absent.")
@click.option(
    "--lean",
    metavar="SHARE",
    default="0",
    callback=share,
    help="Depart from the forecast by up to this, towards the cheaper market. It is a bet.",
)
@table_option("Write the curve for the exchange's form, to a new .csv or .xlsx file.")
@click.option(
    "--points", type=click.Choice(get_args(Points)), help="In that file. The book's periods if absent."
)
@click.option("--unit", type=click.Choice(get_args(CurveUnit)), default="MWh", help="In that file.")
@time_limit_option
@output_options
@server_options
def declare(path: Path, output: Path | None, points: Points | None, unit: CurveUnit, **flags: Any) -> None:
    """What do I declare for tomorrow? The curve to buy day-ahead."""
    declaration, say = (
        _run(kinds.BOOK_DECLARE, dualtier.book.read(path), {"": path}, **flags),
        Speaker(flags["lang"]),
    )
    if output:
        write_table(str(declaration.date), form(declaration, say, points, [unit]), output)


@book.command()
@book_argument
@click.option("--load", "prospects", type=FILE, required=True, help="The prospects' meter readings.")
@click.option("--by", metavar="COLUMN", help="The column of that file that names the prospects.")
@click.option("--offers", type=FILE, help="The products to hedge them with, as a table or as JSON.")
@_limit_options
@_outlook_options
@import_options("load_")
@import_options("offers_")
@output_options
@server_options
def quote(path: Path, prospects: Path, offers: Path | None, **flags: Any) -> None:
    """What can I offer these prospects? Each one's break-even price, built up from its costs.

    Each option of `dualtier import` can be given for either file, as in --load-unit or --offers-sheet.
    """
    signed, files = dualtier.book.read(path), {"": path, "/prospects": prospects, "/offers": offers}
    meters, of_meters = prospects_in(prospects, signed, flags)
    given, of_offers = offers_in(offers, signed, flags)
    _run(
        kinds.BOOK_QUOTE,
        signed,
        files,
        prospects=meters,
        bands=[*signed.bands],  # JSON does not carry them to a server
        offers=given,
        notices=[*of_meters, *of_offers],
        **flags,
    )
