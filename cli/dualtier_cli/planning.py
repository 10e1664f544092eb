"""dualtier example, solve and evaluate"""

from pathlib import Path
from typing import Any

import click

import dualtier
from dualtier import Plan
from dualtier.documents.printing import readable_json
from dualtier_cli.files import FILE, blaming, read_document
from dualtier_cli.running import computer, watching
from dualtier_cli.scenarios import read_scenario
from dualtier_cli.summary import print_plan

_scenario = click.argument("scenario", type=FILE)
_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else.")
_url = click.option("--url", metavar="URL", help="Compute on this server.")


@click.command()
@click.argument("name", default="desk")
@click.option("--json", is_flag=True, expose_value=False, hidden=True)  # it prints nothing else anyway
def example(name: str) -> None:
    """Print a bundled, made-up scenario: `desk` or `paper`."""
    click.echo(readable_json(dualtier.example(name)))


@click.command()
@_scenario
@click.option("--seed", default=0, help="The same seed gives the same plan.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best plan so far.")
@_json
@_url
def solve(scenario: Path, seed: int, time_limit: float | None, as_json: bool, url: str | None) -> None:
    """Find the best tariffs and purchases. Ctrl-C stops early, with the best plan so far."""
    document = read_scenario(scenario)
    sources = {"": scenario, "/seed": "--seed", "/time_limit_seconds": "--time-limit"}
    with blaming(sources), computer(url) as optimizer, watching("Searching") as hooks:
        plan = optimizer.solve(document, seed=seed, time_limit_seconds=time_limit, **hooks)
    _print(plan, as_json)


@click.command()
@_scenario
@click.option("--tariffs", type=FILE, required=True, help="The tariffs by package, or a plan that has them.")
@click.option("--volumes", type=FILE, help="MWh by contract and period. Without it, the best are found.")
@_json
@_url
def evaluate(scenario: Path, tariffs: Path, volumes: Path | None, as_json: bool, url: str | None) -> None:
    """Score your own tariffs. Those that break a rule are scored too, and the rule is named."""
    documents = (
        read_scenario(scenario),
        _tariffs_in(read_document(tariffs)),
        volumes and read_document(volumes),
    )
    with (
        blaming({"": scenario, "/tariffs": tariffs, "/volumes": volumes or scenario}),
        computer(url) as optimizer,
    ):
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
