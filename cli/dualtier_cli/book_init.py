"""dualtier book init"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from dualtier.book.labels import label_of
from dualtier.documents.display import date_spans
from dualtier.documents.errors import refuse
from dualtier.documents.messages import Language, _, listed, located
from dualtier.documents.validation import check_types
from dualtier.files.book.schema import File, FileKind
from dualtier.files.formats import format_to_write
from dualtier.files.paths import blaming, shown, write_new
from dualtier.files.tables.schema import ImportOptions
from dualtier_cli.language import lang_option, tell
from dualtier_cli.options import Command, market_fees_option
from dualtier_cli.tables import flag_of, import_options

_FILES: dict[FileKind, str] = {
    "prices": "Spot prices: both markets', where the files have both.",
    "meters": "Every customer's meter readings.",
    "accounts": "A table of each customer's package and terms.",
    "trades": "A table with a row for each trade, or contracts' curves.",
    "day_ahead_price": "Day-ahead prices, if nothing in their files says that they are.",
    "declared": "The energy bought day-ahead.",
}


def _file_options(command: Command) -> Command:
    for kind, purpose in reversed(_FILES.items()):
        required = kind in ("prices", "meters", "accounts")
        option = click.option(flag_of(kind), metavar="PATH", multiple=True, required=required, help=purpose)
        command = option(import_options(f"{kind}_")(command))
    return command


@click.command()
@_file_options
@click.option("--by", metavar="COLUMN", help="The column of the meter files that names the customers.")
@market_fees_option
@click.option("--catalog-price", type=float, help="Only if some terms are a discount from it.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    help="The new book: .xlsx or .yaml.",
)
@lang_option
def init(
    by: str | None,
    market_fees: float | None,
    catalog_price: float | None,
    output: Path,
    lang: Language,
    **flags: Any,
) -> None:
    """Start a book. It holds your terms, trades and rules, and names the files of prices and meters.

    \b
        dualtier book init --prices prices --meters "*.csv" --by 户号 --accounts accounts.xlsx -o book.xlsx

    A PATH is a file, a folder, or a pattern in quotes, and may be given several times. Each option of
    `dualtier import` can be given for any of them, as in --meters-unit or --prices-column.
    """
    from dualtier.files.book.reader import files_at
    from dualtier.files.book.starter import first_book
    from dualtier.files.book.writer import written_bytes

    form, files = format_to_write(output), list[tuple[str, File]]()
    flags["meters_by"] = by or flags["meters_by"]
    for kind in _FILES:
        with blaming({f"/{name}": flag_of(f"{kind}_{name}") for name in ImportOptions.model_fields}):
            options = check_types(
                ImportOptions, {name: flags[f"{kind}_{name}"] for name in ImportOptions.model_fields}
            )
        files += (
            (_relative(path, output), file) for path in flags[kind] for file in files_at(kind, path, options)
        )
    settings = {
        "name": shown(output.stem),
        **({} if market_fees is None else {"rules": {"fees": market_fees}}),
        **({} if catalog_price is None else {"catalog_price": catalog_price}),
    }
    with blaming({"/rules/fees": "--market-fees", "/catalog_price": "--catalog-price"}):
        first = first_book(settings, files, _naming_the_flag, form == "xlsx", lang)
    write_new(output, written_bytes(first.written, first.book.periods, form, lang))

    for notice in first.warnings:
        tell(notice.message)
    tell(
        _(
            "Wrote {file}. Customers: {customers:,}. Trades: {trades:,}. Prices: {prices}. "
            "Readings: {readings}.",
            file=shown(output),
            customers=len(first.book.customers),
            trades=len(first.book.trades),
            prices=date_spans(first.book.real_time_price.dates.tolist(), 4),
            readings=date_spans(first.book.metered_days.tolist(), 4),
        )
    )
    tell(_("From now on, change terms and trades there, and drop new exports beside the old ones."))
    tell(
        _(
            "These are guesses, and are marked as assumed: {fields}.",
            fields=listed(map(label_of, first.book.assumed)),
        )
    )
    if first.lacks_a_formula:
        refuse(first.to_do)
    for fault in first.to_do:
        tell(fault.detail)


@contextmanager
def _naming_the_flag(file: File) -> Iterator[None]:
    flags = {name: flag_of(f"{file.kind}_{name}") for name in ImportOptions.model_fields} | {"by": "--by"}
    with blaming(
        {"/file": file.name} | {f"/{name}": located(file.name, flag) for name, flag in flags.items()}
    ):
        yield


def _relative(name: str, book: Path) -> str:
    """So that the book can be moved with its files."""
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    path = path.absolute().parent.resolve() / path.name
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path, book.absolute().parent.resolve()))
    return path.as_posix()
