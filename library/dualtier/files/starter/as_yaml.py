"""The first scenario as a file to edit: its series named and not written out, and its guesses marked."""

import os
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

from dualtier.documents.messages import Language, _, translated
from dualtier.files.starter.first_scenario import PRICES, Draft, load_field
from dualtier.files.tables.description import extent
from dualtier.files.tables.schema import ImportOptions, Table
from dualtier.files.yaml.writer import commented_yaml

_ADVICE = {
    "/name": _(
        "Written by `dualtier init`. It solves as it stands. Prices are per MWh, and energy is in MWh."
    ),
    "/assumed": _(
        "Every result warns of these guesses. Replace each ASSUMED value, then delete its entry here."
    ),
    "/month": _("Add your province's rules here: price_cap, margin_refund and cover. None is assumed."),
}


class Source(NamedTuple):
    path: Path
    options: ImportOptions
    table: Table


def starter_yaml(draft: Draft, prices: Source, load: Source, folder: Path | None, language: Language) -> str:
    """Paths are relative to `folder`, or in full if it is not known where the text will be saved."""
    scenario = deepcopy(draft.starter.scenario)
    scenario["market"].pop("dates", None)
    scenario["market"]["intra_spot_price"] = _reference(prices, draft.days.prices, folder)
    for customers in scenario["customers"]:
        customers[load_field(draft.days)] = _reference(load, draft.days.load, folder)

    comments = defaultdict(list)
    for place, comment in _comments(draft):
        comments[place].append(translated(comment, language))
    return commented_yaml(scenario, {place: "\n".join(lines) for place, lines in comments.items()})


def _comments(draft: Draft) -> Iterator[tuple[str, str]]:
    starter, days = draft
    yield from _ADVICE.items()
    yield from ((PRICES, each.message) for each in starter.warnings if each.code == "column_assumed")
    if not days.with_history:
        yield "/customers/0/base_load", _("The mean day of {extent}.", extent=extent(days.load))
        yield "/customers/0/base_load", days.notice.message
    if days.load.series:
        yield (
            "/customers",
            _("Grouped by the shape of their day. Move a customer's label to change its class."),
        )
    yield from ((guess.pointer, guess.marked) for guess in starter.assumed)


def _reference(source: Source, used: Table, folder: Path | None) -> dict[str, Any]:
    """Both ends are fixed, since the offers are priced on these days and the file may grow."""
    path, table = source.path.resolve(), source.table
    if folder and folder.anchor == path.anchor:
        path = Path(os.path.relpath(path, folder))
    reference = {"file": path.as_posix(), **source.options.model_dump(exclude_defaults=True)}
    if table.understood.column:
        reference["column"] = table.understood.column
    if table.periods != used.periods:
        reference["periods"] = used.periods
    if used.dates:
        first, last = used.dates[0], used.dates[-1]
        reference |= {"from": first, "to": last}
        if skip := sorted({day for day in table.dates if first <= day <= last} - set(used.dates)):
            reference["skip"] = skip
    return deepcopy(reference)  # YAML would write a date that classes share as an alias
