"""Scenarios with known answers. Those with real prices are not the project's to ship, and may be absent."""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"

TINY = ["tiny", "tiny-edges", "tiny-home"]
MONTHS = ["tiny-month", "shandong-month", "month-rules"]
REAL = ["month", "month-tight", "month-spot-cost", "month-competitive", "month-joint", "desk", "half-year"]

REMOVED = object()


def shared_file(name):
    if not (path := SHARED / name).exists():
        pytest.skip("The real prices, meters and exports are not beside this checkout.")
    return path


def case_file(name, suffix=".json"):
    file = f"{name}{suffix}"
    return ROOT / "tests" / "data" / file if name.startswith("tiny") else shared_file(f"cases/{file}")


def market_file(name):
    return shared_file(f"market-files/{name}")


def case(name, changes=None):
    return changed(json.loads(case_file(name).read_bytes()), changes or {})


def answers(name):
    return json.loads(case_file(name, ".expected.json").read_bytes())


def some_tariffs(name):
    return answers(name)["evaluations"][0]["tariffs"]


def changed(document, changes):
    """A copy with new values, given by JSON pointer."""
    document = json.loads(json.dumps(document))
    for pointer, value in changes.items():
        *parents, key = (int(part) if part.isdecimal() else part for part in pointer.split("/")[1:])
        parent = reduce(getitem, parents, document)
        if value is REMOVED:
            del parent[key]
        else:
            parent[key] = value
    return document
