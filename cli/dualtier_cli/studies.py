"""dualtier frontier, backtest and stress"""

from pathlib import Path
from typing import Any

import click

from dualtier import kinds
from dualtier.documents.messages import _
from dualtier.files.paths import read_document
from dualtier.planning.plan.warnings import cut_short
from dualtier.planning.studies.frontier import AVERSIONS
from dualtier_cli.jobs import compute, read_scenario, result_of
from dualtier_cli.language import tell
from dualtier_cli.options import FILE, output_options, scenario_argument, search_options, server_options
from dualtier_cli.plans import read_plan

plan_option = click.option(
    "--plan", type=FILE, help="A plan, as `solve --json` prints it. Without it, one is found first."
)


def plan_for(document: Any, scenario: Path, plan: Path | None, flags: dict[str, Any]) -> Any:
    if plan:
        return read_plan(plan)
    tell(_("No --plan is given, so the best plan is found first."))
    found = result_of(kinds.OPTIMIZE, document, {"": scenario}, flags["url"], flags["key"])
    for notice in cut_short(found.search.stop_reason):
        tell(notice)
    return found.model_dump(mode="json")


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
def stress(scenario: Path, plan: Path | None, shocks: Path | None, **flags: Any) -> None:
    """What breaks it? Hold a plan still, and settle it under shocks."""
    document, flags["shocks"] = read_scenario(scenario), shocks and read_document(shocks)
    flags["plan"] = plan_for(document, scenario, plan, flags)
    compute(kinds.STRESS, document, {"": scenario, "/plan": plan, "/shocks": shocks}, **flags)


COMMANDS = (frontier, backtest, stress)
