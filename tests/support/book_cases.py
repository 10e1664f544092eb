"""The made-up books with known answers. Their options share one set of paths and loads."""

import json

from tests.support.cases import ROOT

NAMES = [f"made-up-{number}" for number in (1, 2, 3, 4)]


def _read(name):
    return json.loads((ROOT / "tests" / "data" / "book" / f"{name}.json").read_bytes())


def book_case(name, job=None):
    """The book, the job's options, and its answer."""
    book, options = _read(name), _read(f"{name}.options")
    if job not in options:
        return book, {}, _read(f"{name}.expected").get(job)
    named = {*book["customers"], *options[job].get("prospects", ())}
    load = {key: series for key, series in options["load"].items() if key in named}
    return book, options[job] | {"paths": options["paths"], "load": load}, _read(f"{name}.expected")[job]
