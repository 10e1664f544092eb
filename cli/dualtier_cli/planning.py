"""dualtier example, solve and evaluate"""

from pathlib import Path
from typing import Any

import click

import dualtier
from dualtier import Plan
from dualtier.documents.printing import readable_json
from dualtier_cli.files import FILE, blaming, read_document
from dualtier_cli.options import json_option, scenario_argument, search_options, server_options
from dualtier_cli.running import computer, watching
from dualtier_cli.scenarios import read_scenario
from dualtier_cli.summary import print_plan


@click.command()
@click.argument("name", default="desk")
@click.option("--json", is_flag=True, expose_value=False, hidden=True)  # it prints nothing else anyway
def example(name: str) -> None:
    """Print a bundled, made-up scenario: `desk` or `paper`."""
    click.echo(readable_json(dualtier.example(name)))


@click.command()
@scenario_argument
@search_options
@click.option("--start-from", type=FILE, help="An earlier plan, or its tariffs. Quicker, and never worse.")
@json_option
@server_options
def solve(
    scenario: Path, seed: int, time_limit: float | None, start_from: Path | None, as_json: bool, **server: Any
) -> None:
    """Find the best tariffs and purchases. Ctrl-C stops early, with the best plan so far."""
    document, start = read_scenario(scenario), start_from and _tariffs_in(read_document(start_from))
    sources = {
        "": scenario,
        "/seed": "--seed",
        "/time_limit_seconds": "--time-limit",
        "/start_from": start_from,
    }
    with blaming(sources), computer(**server) as optimizer, watching("Searching") as hooks:
        plan = optimizer.solve(document, seed=seed, time_limit_seconds=time_limit, start_from=start, **hooks)
    _print(plan, as_json)


@click.command()
@scenario_argument
@click.option("--tariffs", type=FILE, required=True, help="The tariffs by package, or a plan that has them.")
@click.option("--volumes", type=FILE, help="MWh by contract and period. Without it, the best are found.")
@json_option
@server_options
def evaluate(scenario: Path, tariffs: Path, volumes: Path | None, as_json: bool, **server: Any) -> None:
    """Score your own tariffs. Those that break a rule are scored too, and the rule is named."""
    documents = (
        read_scenario(scenario),
        _tariffs_in(read_document(tariffs)),
        volumes and read_document(volumes),
    )
    with blaming({"": scenario, "/tariffs": tariffs, "/volumes": volumes}), computer(**server) as optimizer:
        plan = optimizer.evaluate(*documents)
    _print(plan, as_json)


def _tariffs_in(document: Any) -> Any:
    return document.get("tariffs", document) if isinstance(document, dict) else document


def _print(plan: Plan, as_json: bool) -> None:
    if as_json:
        click.echo(readable_json(plan.model_dump(mode="json")))
    else:
        print_plan(plan)


COMMANDS = (example, solve, evaluate)
