"""A scenario's values by their labels: to list them in a workbook, and to say where two scenarios differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from pydantic import BaseModel

from dualtier.documents.fields import FRACTION, PRICE
from dualtier.documents.findings import pointer
from dualtier.reports.blocks import Cell, Figure, Table, number, spans
from dualtier.reports.language import Speaker
from dualtier.scenario.labels import FIELDS, FieldLabel, label_of, unit_label
from dualtier.scenario.schema import Scenario

_MOST_LISTED = 8


@dataclass(frozen=True)
class Input:
    pointer: str
    field: FieldLabel
    value: Any
    label: str
    unit: str
    is_assumed: bool
    say: Speaker

    @property
    def axes(self) -> tuple[str, ...]:
        """Empty where one value stands for all."""
        return self.field.axes[-np.ndim(self.value) :] if isinstance(self.value, list) else ()

    @property
    def heading(self) -> str:
        return self.say.listed([self.label, self.unit]) if self.unit and self.unit != "%" else self.label

    def cell(self, value: Any) -> Cell:
        """For the value, or for one of its items."""
        say = self.say
        if isinstance(value, bool):
            return say("Yes") if value else say("No")
        if isinstance(value, date):
            return value
        if isinstance(value, str):
            if value in self.field.choices:
                return say(self.field.choices[value])
            if self.pointer == "/currency":
                return say.currency(value)
            return say.band(value) if self.pointer.startswith("/retail/band") else value
        return Figure(
            value,
            "ratio" if self.field.unit == FRACTION else "tariff" if self.field.unit == PRICE else "number",
        )

    def in_short(self) -> Cell:
        """A series in a few words."""
        say, value = self.say, self.value
        if not self.axes:
            return self.cell(value)
        if isinstance(value[0], date):
            return say("{first} to {last}", first=value[0], last=value[-1])
        if not isinstance(value[0], str):
            return say(
                "mean {value}", value=self.cell(round(float(np.mean(value)), 4 if np.max(value) < 10 else 2))
            )
        if self.axes == ("period",):
            hours = {each: " ".join(spans([other == each for other in value])) for each in value}
            return say.listed(f"{self.cell(each)} {when}" for each, when in hours.items())
        return (
            say.listed(str(self.cell(each)) for each in value)
            if len(value) <= _MOST_LISTED
            else number(len(value))
        )


def inputs_of(scenario: Scenario, say: Speaker) -> list[Input]:
    return [
        Input(
            place,
            FIELDS[pattern],
            value,
            say(label_of(place, scenario)),
            _said(unit_label(FIELDS[pattern].unit, say.currency(scenario.currency)), say),
            any(
                f"{place}/".startswith(f"{each}/") or each.startswith(f"{place}/")
                for each in scenario.assumed
            ),
            say,
        )
        for place, pattern, value in _leaves(scenario, "", "")
        if place != "/assumed"
    ]


def differences(first: Scenario, second: Scenario, say: Speaker) -> list[list[Cell]]:
    """Offers and classes are matched by name. One that only one scenario has takes a single row."""
    pair = [{each.heading: each for each in inputs_of(scenario, say)} for scenario in (first, second)]
    alone = [
        tuple(
            each.pointer.removesuffix("name")
            for key, each in own.items()
            if key not in other and each.pointer.endswith("/name")
        )
        for own, other in (pair, pair[::-1])
    ]
    rows: list[list[Cell]] = []
    for heading in pair[0] | pair[1]:
        one, other = both = [each.get(heading) for each in pair]
        if one and other and (one.value == other.value or one.pointer == "/name"):
            continue
        parts = [
            each.pointer
            for each, items in zip(both, alone, strict=True)
            if each and each.pointer.startswith(items)
        ]
        if parts and not parts[0].endswith("/name"):
            continue
        shown = [each.in_short() if each else number(None) for each in both]
        if one and other and one.axes and str(shown[0]) == str(shown[1]):
            shown[1] = say("{value}, but not all alike", value=shown[1])
        rows.append([heading, *shown])
    return rows


def single_values(inputs: list[Input], say: Speaker) -> Table:
    """Every input has a row, in the order given. A series is given in short."""
    rows: list[list[Cell]] = [
        [
            each.label,
            each.in_short(),
            "" if each.unit == "%" else each.unit,
            say("Assumed") if each.is_assumed else "",
        ]
        for each in inputs
    ]
    return Table([say("Input"), say("Value"), say("Unit"), say("Remark")], rows)


def _said(text: str, say: Speaker) -> str:
    return text and say(text)


def _leaves(value: Any, place: str, pattern: str) -> Iterator[tuple[str, str, Any]]:
    if isinstance(value, BaseModel):
        for key, each in value:
            yield from _leaves(each, f"{place}/{key}", f"{pattern}/{key}")
    elif isinstance(value, dict):
        for key, each in value.items():
            yield from _leaves(each, place + pointer(key), f"{pattern}/*")
    elif isinstance(value, list) and all(isinstance(each, BaseModel) for each in value):
        for index, each in enumerate(value):
            yield from _leaves(each, f"{place}/{index}", f"{pattern}/*")
    elif value is not None:
        yield place, pattern, value
