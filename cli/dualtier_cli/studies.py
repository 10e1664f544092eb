"""dualtier frontier, backtest, stress and quote"""

from pathlib import Path
from typing import Any

import click

from dualtier.files.paths import read_document
from dualtier.files.scenarios.references import periods_written
from dualtier.studies.frontier import AVERSIONS
from dualtier_cli.importing import import_options, read_load
from dualtier_cli.options import FILE, output_options, scenario_argument, search_options, server_options
from dualtier_cli.running import compute, read_scenario

_plan_option = click.option("--plan", type=FILE, required=True, help="A plan, as `solve --json` prints it.")


def _numbers(_: click.Context, __: click.Parameter, text: str) -> list[float]:
    try:
        return [float(part) for part in text.replace("，", ",").split(",")]
    except ValueError:
        raise click.BadParameter("Give numbers with commas between them, such as 0,0.5,2.") from None


@click.command()
@scenario_argument
@click.option(
    "--aversions",
    default=",".join(map(str, AVERSIONS)),
    callback=_numbers,
    help="The risk aversions to plan for.",
)
@search_options
@output_options
@server_options
def frontier(scenario: Path, **flags: Any) -> None:
    """What does safety cost? Plans from bold to safe."""
    compute("frontier", read_scenario(scenario), {"": scenario}, **flags)


@click.command()
@scenario_argument
@click.option("--train-days", type=int, required=True, help="How many past days each plan is made on.")
@click.option("--test-days", type=int, required=True, help="How many days each plan is held for.")
@search_options
@output_options
@server_options
def backtest(scenario: Path, **flags: Any) -> None:
    """Would it have worked? Plan on past days, and settle at the prices that followed."""
    compute("backtest", read_scenario(scenario), {"": scenario}, **flags)


@click.command()
@scenario_argument
@_plan_option
@click.option("--shocks", type=FILE, help="A JSON list of your own shocks, in place of the usual ones.")
@output_options
@server_options
def stress(scenario: Path, plan: Path, shocks: Path | None, **flags: Any) -> None:
    """What breaks it? Hold a plan still, and settle it under shocks."""
    documents = {"plan": read_document(plan), "shocks": shocks and read_document(shocks)}
    compute(
        "stress",
        read_scenario(scenario),
        {"": scenario, "/plan": plan, "/shocks": shocks},
        **documents,
        **flags,
    )


@click.command()
@scenario_argument
@_plan_option
@click.option(
    "--load", type=FILE, required=True, help="A JSON list of MWh by period, or a file of meter readings."
)
@import_options("load_")
@output_options
@server_options
def quote(scenario: Path, plan: Path, load: Path, **flags: Any) -> None:
    """What can I offer this customer? The fixed price at which a prospect's load breaks even.

    Each option of `dualtier import` can be given for the load, as in --load-column or --load-unit.
    """
    document, for_load = (
        read_scenario(scenario),
        {name: flags.pop(name) for name in [*flags] if "load_" in name},
    )
    documents = {"plan": read_document(plan), "load": read_load(load, for_load, periods_written(document))}
    compute("quote", document, {"": scenario, "/plan": plan, "/load": load}, **documents, **flags)


COMMANDS = (frontier, backtest, stress, quote)
