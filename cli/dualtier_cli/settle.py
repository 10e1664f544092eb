"""dualtier settle"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from dualtier import kinds
from dualtier.files.customers.sources import SERIES
from dualtier.files.paths import blaming
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from dualtier_cli.jobs import about_file, checked_scenario, compute, read_scenario
from dualtier_cli.options import FILE, Command, output_options, scenario_argument, server_options, share
from dualtier_cli.tables import flag_of, import_options, opened

_FILES = ("meters", "accounts", *SERIES)


def _file_options(command: Command) -> Command:
    for name in reversed(_FILES):
        command = import_options(f"{name}_")(command)
        if name in SERIES:
            command = click.option(flag_of(name), type=FILE, help=SERIES[name].purpose)(command)
    return command


@click.command()
@scenario_argument
@click.option("--meters", type=FILE, required=True, help="Every customer's meter readings.")
@click.option("--by", metavar="COLUMN", help="The column of the meter file that names the customers.")
@click.option("--accounts", type=FILE, required=True, help="A table of each customer's package and terms.")
@click.option("--month", metavar="YYYY-MM", help="Settle only this month.")
@_file_options
@click.option(
    "--reference",
    type=click.Choice(["day-ahead", "real-time"]),
    help="The price that contracts settle against. The scenario's if absent.",
)
@click.option(
    "--declaration-band",
    metavar="SHARE",
    callback=share,
    help="A gain from declaring more than this above or below the load is recovered.",
)
@output_options
@server_options
def settle(scenario: Path, by: str | None, month: str | None, reference: str | None, **flags: Any) -> None:
    """What did the month come to? Bill each customer on its meter, and settle the purchases.

    Each option of `dualtier import` can be given for any file, as in --meters-unit or --declared-column.
    """
    from dualtier.files.customers.settle_options import read_settle_input

    paths = {name: path for name in _FILES if (path := flags.pop(name))}
    of_files = {
        f"{name}_{option}": flags.pop(f"{name}_{option}")
        for name in _FILES
        for option in ImportOptions.model_fields
    }
    of_files["meters_by"] = by or of_files["meters_by"]
    checked = checked_scenario(read_scenario(scenario), scenario)
    openers = {name: partial(opened, path, of_files, f"{name}_") for name, path in paths.items()}
    with blaming({"/scenario": scenario} | {f"/{name}": flag_of(name) for name in ("month", *SERIES)}):
        given = read_settle_input(checked, openers, LOCAL_LIMITS, month)
    files = {f"/{name}": path for name, path in paths.items()}
    notices = [about_file(files[each.pointer or ""], each) for each in given.warnings]
    reference_price = reference and given.options.get(f"{reference.replace('-', '_')}_price")
    compute(
        kinds.SETTLE,
        given.scenario,
        {"": scenario, **files, "/accounts": paths["meters"], "/contracts": "--contract-volume"},
        notices=notices,
        reference_price=reference_price,
        **given.options,
        **flags,
    )
