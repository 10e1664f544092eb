"""The arguments and flags that several commands share."""

from collections.abc import Callable
from pathlib import Path

import click

from dualtier_cli.files import FILE

Command = Callable[..., None]

scenario_argument = click.argument("scenario", type=FILE)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else."
)
data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default="dualtier-data",
    help="Where the SQLite database is kept. Ignored if DUALTIER_DATABASE_URL is set.",
)


def search_options(command: Command) -> Command:
    seed = click.option("--seed", default=0, help="The same seed gives the same result.")
    limit = click.option(
        "--time-limit",
        "time_limit_seconds",
        type=float,
        metavar="SECONDS",
        help="Stop then, with the best so far.",
    )
    return seed(limit(command))


def output_options(command: Command) -> Command:
    return json_option(command)


def server_options(command: Command) -> Command:
    url = click.option("--url", metavar="URL", help="Compute on this server.")
    key = click.option(
        "--key", envvar="DUALTIER_KEY", show_envvar=True, metavar="KEY", help="The server's API key."
    )
    return url(key(command))
