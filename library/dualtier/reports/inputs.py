"""A scenario's values by their labels: to list them in a workbook, and to say where two scenarios differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from dualtier.documents.display import spans
from dualtier.documents.fields import FRACTION, PRICE
from dualtier.documents.findings import pointer
from dualtier.documents.messages import _
from dualtier.reports.blocks import Cell, Figure, TableBlock, number
from dualtier.reports.language import Speaker
from dualtier.scenario.labels import FIELDS, FieldLabel, label_of, unit_label
from dualtier.scenario.schema import Scenario
from dualtier.scenario.warnings import MEASURED, UNIT_ASSUMED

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
    def remark(self) -> str:
        if not self.is_assumed:
            return ""
        return self.say(UNIT_ASSUMED if self.pointer.endswith(MEASURED) else _("Assumed"))

    @property
    def axes(self) -> tuple[str, ...]:
        """Empty where one value stands for all."""
        return self.field.axes[-np.ndim(self.value) :] if isinstance(self.value, list) else ()

    @property
    def heading(self) -> str:
        return self.say.listed([self.label, self.unit]) if self.unit else self.label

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
            _said(unit_label(FIELDS[pattern].heading_unit, say.currency(scenario.currency)), say),
            any(
                f"{place}/".startswith(f"{each}/") or each.startswith(f"{place}/")
                for each in scenario.assumed
            ),
            say,
        )
        for place, pattern, value in _leaves(scenario, "", "")
        if place != "/assumed"
    ]


class Difference(NamedTuple):
    label: str
    unit: str
    values: list[Cell]


def differences(first: Scenario, second: Scenario, say: Speaker) -> Iterator[Difference]:
    """Offers and classes are matched by name. One that only one scenario has is a single difference."""
    scenarios = first, second
    pair = [
        {each.label: each for each in inputs_of(one, say) if each.pointer != "/name"} for one in scenarios
    ]
    alone: list[tuple[str, ...]] = []
    for own, other, scenario in zip(pair, pair[::-1], scenarios, strict=True):
        names = [
            each.pointer
            for label, each in own.items()
            if label not in other and each.pointer.endswith("/name")
        ]
        alone.append(tuple(name.removesuffix("name") for name in names))
        for item in alone[-1]:
            has_it: list[Cell] = [say("Included") if each is own else number(None) for each in pair]
            yield Difference(say(label_of(item.rstrip("/"), scenario)), "", has_it)
    for label, either in (pair[0] | pair[1]).items():
        one, another = both = [each.get(label) for each in pair]
        is_of_item = any(
            each and each.pointer.startswith(items) for each, items in zip(both, alone, strict=True)
        )
        if is_of_item or (one and another and one.value == another.value):
            continue
        shown = [each.in_short() if each else number(None) for each in both]
        if either.axes and str(shown[0]) == str(shown[1]):
            shown[1] = say("{value}, but not all alike", value=shown[1])
        yield Difference(label, either.unit, shown)


def single_values(inputs: list[Input], say: Speaker) -> TableBlock:
    """Every input has a row, in the order given. A series is given in short."""
    rows: list[list[Cell]] = [
        [
            each.label,
            each.in_short(),
            each.unit,
            each.remark,
        ]
        for each in inputs
    ]
    return TableBlock([say("Input"), say("Value"), say("Unit"), say("Remark")], rows)


def _said(unit: str, say: Speaker) -> str:
    """A share's cells show its % themselves."""
    return say(unit) if unit.strip("%") else ""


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
