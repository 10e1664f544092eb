"""dualtier quote"""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from dualtier import InvalidInput, kinds
from dualtier.documents.json_parser import parse_json
from dualtier.files.paths import shown
from dualtier.files.tables.description import one_line
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from dualtier.files.tables.series import notices_of, resampled
from dualtier_cli.jobs import about_file, checked_scenario, compute, read_scenario
from dualtier_cli.language import tell
from dualtier_cli.options import FILE, output_options, scenario_argument, server_options
from dualtier_cli.studies import plan_for, plan_option
from dualtier_cli.tables import import_options, opened


@click.command()
@scenario_argument
@plan_option
@click.option(
    "--load", type=FILE, required=True, help="A JSON list of MWh by period, or a file of meter readings."
)
@click.option("--by", metavar="COLUMN", help="Price every customer in the file. This column names them.")
@import_options("load_")
@output_options
@server_options
def quote(scenario: Path, plan: Path | None, load: Path, by: str | None, **flags: Any) -> None:
    """What can I offer this customer? The fixed price, and the fee over spot, at which a load breaks even.

    Each option of `dualtier import` can be given for the load, as in --load-column or --load-unit.
    """
    from dualtier.files.customers.prospects import prospects_of
    from dualtier.files.tables.importer import import_table

    for_load = {f"load_{name}": flags.pop(f"load_{name}") for name in ImportOptions.model_fields}
    for_load["load_by"] = by or for_load["load_by"]
    document = read_scenario(scenario)
    checked = checked_scenario(document, scenario)
    with opened(load, for_load, "load_") as (raw, options):
        if (listed := None if any(for_load.values()) else _bare_list(raw)) is not None:
            flags["load"] = listed
        else:
            table = import_table(raw, options, LOCAL_LIMITS, "energy", billing=True)
            tell(one_line(load, table))
            table = resampled(table, checked.market.periods)
            for notice in notices_of(table, shown(load)):
                tell(notice)
            loads, notices = prospects_of(table, checked, load.stem)
            flags["notices"] = [about_file(load, each) for each in notices]
            flags |= (
                {"prospects": [{"name": name, **loads[name]} for name in loads]}
                if table.series
                else loads[load.stem]
            )
    flags["plan"] = plan_for(document, scenario, plan, flags)
    sources = {"": scenario, "/plan": plan} | dict.fromkeys(("/load", "/load_history", "/prospects"), load)
    compute(kinds.QUOTE_MANY if "prospects" in flags else kinds.QUOTE, document, sources, **flags)


def _bare_list(raw: bytes) -> list[Any] | None:
    with suppress(InvalidInput):
        listed = parse_json(raw)
        if isinstance(listed, list) and not any(isinstance(each, dict | list) for each in listed):
            return listed
    return None
