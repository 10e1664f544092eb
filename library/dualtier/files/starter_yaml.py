"""The first scenario as a file to edit: its series named and not written out, and its guesses marked."""

import os
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

from dualtier.files.scenarios.yaml_documents import commented_yaml
from dualtier.files.starter import LOAD, PRICES, Starter, zero_days
from dualtier.files.tables.describing import extent
from dualtier.files.tables.schema import ImportOptions, Table

_PREAMBLE = """\
# Written by `dualtier init`. It solves as it stands, but each value marked ASSUMED is a guess.
# Replace them before you act on the plan. Prices are per MWh, and energy is in MWh.
"""


class Source(NamedTuple):
    path: Path
    options: ImportOptions
    table: Table


def starter_yaml(starter: Starter, prices: Source, load: Source, folder: Path | None) -> str:
    """Paths are relative to `folder`, or in full if it is not known where the text will be saved."""
    scenario = deepcopy(starter.scenario)
    market, customers = scenario["market"], scenario["customers"][0]
    periods = len(customers["base_load"])
    market.pop("dates", None)
    market["intra_spot_price"] = _reference(prices, periods, folder)
    customers["base_load"] = _reference(load, periods, folder)

    comments = {PRICES: f"{extent(prices.table)}.", LOAD: f"The mean day of {extent(load.table)}."}
    for guess in starter.assumed:
        comments[guess.pointer] = f"{comments.get(guess.pointer, '')}\nASSUMED. {guess.note}".lstrip()
    return _PREAMBLE + commented_yaml(scenario, comments)


def _reference(source: Source, periods: int, folder: Path | None) -> dict[str, Any]:
    path, table = source.path.resolve(), source.table
    if folder and folder.anchor == path.anchor:
        path = Path(os.path.relpath(path, folder))
    reference = {"file": path.as_posix(), **source.options.model_dump(exclude_none=True)}
    if table.understood.column:
        reference["column"] = table.understood.column
    if table.periods != periods:
        reference["periods"] = periods
    if zeros := zero_days(table):
        reference["skip"] = zeros
    return reference
