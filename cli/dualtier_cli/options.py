"""The arguments and flags that several commands share."""

from collections.abc import Callable
from pathlib import Path

import click

from dualtier.documents.messages import _
from dualtier_cli.language import lang_option

FILE = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_NEW_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)
Command = Callable[..., None]

scenario_argument = click.argument("scenario", type=FILE)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else."
)
time_limit_option = click.option(
    "--time-limit",
    "time_limit_seconds",
    type=float,
    metavar="SECONDS",
    help="Stop then, with the best so far.",
)
market_fees_option = click.option(
    "--market-fees", type=float, help="The market's fees and allocations, per MWh of load."
)
data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default="dualtier-data",
    help="Where the SQLite database is kept. Ignored if DUALTIER_DATABASE_URL is set.",
)


def search_options(command: Command) -> Command:
    seed = click.option("--seed", default=0, help="The same seed gives the same result.")
    return seed(time_limit_option(command))


def share(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    number = text.rstrip("%％")
    try:
        return float(number) / (1 if number == text else 100)
    except ValueError:
        raise click.BadParameter(_("Give a share, such as 0.2 or 20%.")) from None


def output_options(command: Command) -> Command:
    report = click.option(
        "--report", type=_NEW_FILE, callback=_in_a_folder, help="Also write a report, as HTML."
    )
    xlsx = click.option("--xlsx", type=_NEW_FILE, callback=_in_a_folder, help="Also write a workbook.")
    return json_option(report(xlsx(lang_option(command))))


def table_option(purpose: str) -> Callable[[Command], Command]:
    return click.option("-o", "--output", type=_NEW_FILE, callback=_a_table, help=purpose)


def _a_table(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in (".csv", ".xlsx"):
        raise click.BadParameter(_("Give a name that ends in .csv or .xlsx."))
    if path and path.exists():  # it may well be one of the book's own tables
        raise click.BadParameter(_("That file exists already. Give a new name, or remove it."))
    return _in_a_folder(context, option, path)


def _in_a_folder(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    """Found out before the search, not after it."""
    if path and not path.parent.is_dir():
        raise click.BadParameter(
            _("There is no folder {folder}. Make it first.", folder=click.format_filename(path.parent))
        )
    return path


def server_options(command: Command) -> Command:
    url = click.option("--url", metavar="URL", help="Compute on this server.")
    key = click.option(
        "--key", envvar="DUALTIER_KEY", show_envvar=True, metavar="KEY", help="The server's API key."
    )
    return url(key(command))
