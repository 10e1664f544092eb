"""A plan's tariffs as a customer would be quoted them, from each package's own terms and formula."""

from dataclasses import dataclass
from functools import cached_property
from math import inf, isclose

import numpy as np

from dualtier.documents.display import spans
from dualtier.documents.messages import _
from dualtier.planning.plan.schema import Plan
from dualtier.reports.blocks import Cell, Figure, TableBlock, price
from dualtier.reports.horizon import Horizon
from dualtier.scenario.menu import Menu
from dualtier.scenario.package_prices import PackagePrice, SpotLinkedPrice, SteadyPrice
from dualtier.scenario.packages import PackageName
from dualtier.scenario.schema import Scenario
from dualtier.scenario.terms import Term


def _published(value: float, *, is_ratio: bool = False) -> Figure:
    return Figure(round(float(value), 9), "ratio" if is_ratio else "tariff")


@dataclass(frozen=True)
class Offering:
    """One package, at the plan's tariffs."""

    name: PackageName
    terms: dict[Term, float]
    formula: PackagePrice
    expected_price: float  # of those who take it
    is_worth_offering: bool
    is_listed: bool  # what a search leaves in a package that nobody takes means nothing
    price_cap: float

    @cached_property
    def price_range(self) -> tuple[float, float]:
        formula = self.formula
        if isinstance(formula, SteadyPrice):
            return float(formula.by_period.min()), float(formula.by_period.max())
        reach = inf if formula.weight[0] else 0
        prices = formula.level[0] + np.array([-reach, reach])
        low, high = prices.clip(*formula.limits) if formula.limits else prices
        return float(low), float(high)

    @property
    def is_at_the_cap(self) -> bool:
        return self.price_range[0] > self.price_cap

    @property
    def fixed_price(self) -> float | None:
        """What every customer pays, if that is the same whatever the load and the spot price."""
        low, high = self.price_range
        return min(low, self.price_cap) if self.is_at_the_cap or isclose(low, high, abs_tol=0.005) else None

    @property
    def has_moot_terms(self) -> bool:
        """Whether it comes to a fixed price that its terms do not state."""
        return self.is_at_the_cap or (
            self.fixed_price is not None and isinstance(self.formula, SpotLinkedPrice)
        )


class PriceList:
    def __init__(self, plan: Plan, scenario: Scenario, horizon: Horizon) -> None:
        self._scenario, self._horizon, self._say = scenario, horizon, horizon.say
        self._cap = scenario.month.price_cap if scenario.month else None
        menu = Menu(scenario.retail)
        row = menu.row(plan.tariffs)
        self.offerings = [
            Offering(
                name,
                {
                    term: value
                    for term, value in zip(menu.terms, row.tolist(), strict=True)
                    if term.path[0] == name
                },
                formula,
                _expected_price(plan, name),
                name not in plan.not_worth_offering,
                name not in plan.not_worth_offering or not plan.search,
                inf if self._cap is None else self._cap,
            )
            for name, formula in zip(menu.names, menu.formulas(row[None]), strict=True)
        ]

    def title(self, offering: Offering, *, is_marked: bool) -> str:
        title = self._say.package(offering.name)
        if is_marked and not offering.is_worth_offering:
            return self._say("{package} (not worth offering)", package=title)
        return title

    def note(self) -> str:
        say, unit = self._say, self._horizon.per_mwh
        shown = [each for each in self.offerings if each.is_listed and not each.has_moot_terms]
        return say.sentences(
            say(
                "Discounts and surcharges count from the catalog price of {price} {unit}.",
                price=price(self._scenario.retail.catalog_price),
                unit=unit,
            )
            if any(isinstance(each.formula, SteadyPrice) for each in shown)
            else None,
            say("A price that follows spot is the one expected for those who take it.")
            if any(isinstance(each.formula, SpotLinkedPrice) for each in shown)
            else None,
            None
            if self._cap is None
            else say(
                "No customer's mean price for the month is above {price} {unit}.",
                price=price(self._cap),
                unit=unit,
            ),
        )

    def table(self) -> TableBlock:
        """The price comes second, so that it is on a phone's screen."""
        say = self._say
        rows: list[list[Cell]] = []
        for each in self.offerings:
            title = self.title(each, is_marked=each.is_listed)
            if summary := self._in_one_line(each):
                rows.append([title, *summary])
                continue
            for term, value in _cheapest_first(each):
                name, shown = _as_quoted(term, value)
                terms = say("{term} {value}", term=say(name), value=shown)
                name = say.listed([title, say.band(term.band)]) if term.band else title
                rows.append([name, _price(term, value), say.listed([terms, *self._hours(term)])])
        return TableBlock(
            [say("Package"), say("Price, {unit}", unit=self._horizon.per_mwh), say("Terms")], rows
        )

    def sheet(self) -> TableBlock:
        """With each term in a cell of its own."""
        say = self._say
        rows: list[list[Cell]] = []
        for each in self.offerings:
            title = self.title(each, is_marked=each.is_listed)
            if each.is_listed and not each.has_moot_terms:
                rows += [
                    [
                        title,
                        self._title(term, _as_quoted(term, value)[0]),
                        _as_quoted(term, value)[1],
                        _price(term, value),
                        say.listed(self._hours(term)),
                    ]
                    for term, value in _cheapest_first(each)
                ]
            if summary := self._in_one_line(each):
                kind = say("Fixed price") if each.has_moot_terms else say("Expected price")
                rows.append([title, kind if each.is_listed else "", "", *summary])
        unit = say("Price, {unit}", unit=self._horizon.per_mwh)
        return TableBlock([say("Package"), say("Tariff"), say("Value"), unit, say("Terms")], rows)

    def by_name(self) -> dict[str, Cell]:
        """To set beside another plan's. A term that is not shown is there too, with no value."""
        say = self._say
        cells: dict[str, Cell] = {}
        for each in self.offerings:
            title, fixed = say.package(each.name), each.fixed_price
            mean = price(each.expected_price) if fixed is None else _published(fixed)
            cells[say.listed([title, say("Mean price")])] = (
                mean if each.is_listed else say("Not worth offering")
            )
            for term, value in each.terms.items():
                is_shown = each.is_listed and not each.has_moot_terms
                cells[say.listed([title, self._title(term, term.title)])] = (
                    _value(term, value) if is_shown else price(None)
                )
        return cells

    def in_brief(self) -> list[str]:
        """Each package that is worth listing, in a few words."""
        say, words = self._say, []
        for each in (each for each in self.offerings if each.is_listed):
            if each.fixed_price is not None:
                terms = str(_published(each.fixed_price))
            elif isinstance(each.formula, SpotLinkedPrice):
                terms = self._worded(each.formula)
            else:
                lowest, highest = map(_published, each.price_range)
                terms = say("{lowest} to {highest}", lowest=lowest, highest=highest)
            words.append(say("“{package}” at {terms}", package=say.package(each.name), terms=terms))
        return words

    def _in_one_line(self, offering: Offering) -> list[Cell] | None:
        """The price and the terms of a package that has no list of prices to show."""
        say, formula, fixed = self._say, offering.formula, offering.fixed_price
        if not offering.is_listed:
            return [price(None), say("Not worth offering: almost nobody would take it")]
        if fixed is not None and offering.is_at_the_cap:
            return [_published(fixed), say("A fixed price, at the month's price cap")]
        if isinstance(formula, SteadyPrice):
            return None
        if fixed is not None:
            return [_published(fixed), say("A fixed price: it does not move with the spot price")]
        return [price(offering.expected_price), self._worded(formula)]

    def _worded(self, formula: SpotLinkedPrice) -> str:
        say, level, weight = self._say, float(formula.level[0]), float(formula.weight[0])
        is_blend = formula.follows == "blended" and self._scenario.market.inter_spot_price
        spot = say("blended spot price") if is_blend else say("spot price")
        if self._horizon.is_month and not formula.hourly:
            spot = say("the month's mean {spot} for the period", spot=spot)
        if isclose(weight, 1):
            text = f"{spot} {'−' if level < 0 else '+'} {_published(abs(level))}" if level else spot
        else:
            fixed, linked = (_published(each, is_ratio=True) for each in (1 - weight, weight))
            text = f"{fixed} × {_published(level / (1 - weight))} + {linked} × {spot}"
        if not formula.limits:
            return text
        floor, cap = (_published(each[0]) for each in formula.limits)
        return say("{formula}, held between {floor} and {cap}", formula=text, floor=floor, cap=cap)

    def _title(self, term: Term, name: str) -> str:
        say = self._say
        return say.listed([say(name), say.band(term.band)]) if term.band else say(name)

    def _hours(self, term: Term) -> list[str]:
        return spans([each == term.band for each in self._scenario.retail.bands])


def _value(term: Term, value: float) -> Figure:
    return _published(value, is_ratio=not term.sign)


def _as_quoted(term: Term, value: float) -> tuple[str, Figure]:
    is_surcharge = term.sign < 0 and value < 0
    return (_("Surcharge"), _value(term, -value)) if is_surcharge else (term.title, _value(term, value))


def _price(term: Term, value: float) -> Cell:
    charged = term.price(value)
    return "" if charged is None else _published(charged)


def _cheapest_first(offering: Offering) -> list[tuple[Term, float]]:
    """Bands are sorted by price, and other terms stay in their order."""
    return sorted(offering.terms.items(), key=lambda each: each[0].sign * each[1] if each[0].band else 0)


def _expected_price(plan: Plan, name: PackageName) -> float:
    outcomes = [each.packages[name] for each in plan.customers]
    energies = [each.share * sum(each.load) for each in outcomes]
    return float(
        np.average([each.average_price for each in outcomes], weights=energies if any(energies) else None)
    )
