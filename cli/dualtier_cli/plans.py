"""dualtier example, solve and evaluate"""

from pathlib import Path
from typing import Any

import click

import dualtier
from dualtier import kinds
from dualtier.documents.display import readable_json
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import _
from dualtier.files.paths import blaming, read_bytes, read_document
from dualtier_cli.jobs import compute, read_scenario
from dualtier_cli.options import FILE, output_options, scenario_argument, search_options, server_options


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
@output_options
@server_options
def solve(scenario: Path, start_from: Path | None, **flags: Any) -> None:
    """Find the best tariffs and purchases. Ctrl-C stops early, with the best plan so far."""
    start = start_from and _read_tariffs(start_from)
    compute(
        kinds.OPTIMIZE,
        read_scenario(scenario),
        {"": scenario, "/start_from": start_from},
        start_from=start,
        **flags,
    )


@click.command()
@scenario_argument
@click.option("--tariffs", type=FILE, required=True, help="The tariffs by package, or a plan that has them.")
@click.option("--volumes", type=FILE, help="MWh by contract and period. Without it, the best are found.")
@output_options
@server_options
def evaluate(scenario: Path, tariffs: Path, volumes: Path | None, **flags: Any) -> None:
    """Score your own tariffs. Those that break a rule are scored too, and the rule is named."""
    documents = {"tariffs": _read_tariffs(tariffs), "volumes": volumes and read_document(volumes)}
    sources = {"": scenario, "/tariffs": tariffs, "/volumes": volumes}
    compute(kinds.EVALUATE, read_scenario(scenario), sources, **documents, **flags)


def read_plan(path: Path) -> Any:
    raw = read_bytes(path)
    with blaming({"": path}):
        if raw.lower().startswith((b"pk\x03\x04", b"<!doctype html")):
            detail = _(
                "is a workbook or a report, from which no plan can be read. Give the file that "
                "`dualtier solve --json` prints. `quote` and `stress` need none: without --plan, they solve "
                "first."
            )
            refuse([Fault(pointer="", detail=detail)])
        return parse_json(raw)


def _read_tariffs(path: Path) -> Any:
    document = read_plan(path)
    return document.get("tariffs", document) if isinstance(document, dict) else document


COMMANDS = (example, solve, evaluate)
