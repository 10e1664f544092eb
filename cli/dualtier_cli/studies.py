"""dualtier frontier, backtest and stress"""

from pathlib import Path
from typing import Any

import click

from dualtier import kinds
from dualtier.documents.messages import _
from dualtier.files.paths import read_document
from dualtier.planning.studies.frontier import AVERSIONS
from dualtier_cli.jobs import compute, read_scenario
from dualtier_cli.options import FILE, output_options, scenario_argument, search_options, server_options

plan_option = click.option("--plan", type=FILE, required=True, help="A plan, as `solve --json` prints it.")


def _numbers(_context: click.Context, _option: click.Parameter, text: str) -> list[float]:
    try:
        return [float(part) for part in text.replace("，", ",").split(",")]
    except ValueError:
        raise click.BadParameter(_("Give numbers with commas between them, such as 0,0.5,2.")) from None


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
    compute(kinds.FRONTIER, read_scenario(scenario), {"": scenario}, **flags)


@click.command()
@scenario_argument
@click.option("--train-days", type=int, required=True, help="How many past days each plan is made on.")
@click.option("--test-days", type=int, required=True, help="How many days each plan is held for.")
@search_options
@output_options
@server_options
def backtest(scenario: Path, **flags: Any) -> None:
    """Would it have worked? Plan on past days, and settle at the prices that followed."""
    compute(kinds.BACKTEST, read_scenario(scenario), {"": scenario}, **flags)


@click.command()
@scenario_argument
@plan_option
@click.option("--shocks", type=FILE, help="A JSON list of your own shocks, in place of the usual ones.")
@output_options
@server_options
def stress(scenario: Path, plan: Path, shocks: Path | None, **flags: Any) -> None:
    """What breaks it? Hold a plan still, and settle it under shocks."""
    documents = {"plan": read_document(plan), "shocks": shocks and read_document(shocks)}
    compute(
        kinds.STRESS,
        read_scenario(scenario),
        {"": scenario, "/plan": plan, "/shocks": shocks},
        **documents,
        **flags,
    )


COMMANDS = (frontier, backtest, stress)
