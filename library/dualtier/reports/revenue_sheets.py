"""The sheets of a plan's workbook that lead from each package's load and prices to the revenue."""

from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import Periods
from dualtier.planning.outcomes import load_premium
from dualtier.reports.blocks import clock_times
from dualtier.reports.calculation import Block, Expression, FormulaSheet, dot, least, most, total
from dualtier.reports.input_sheets import InputSheets
from dualtier.reports.plan_tables import PlanTables, outcome_names
from dualtier.reports.price_list import Offering
from dualtier.scenario.package_prices import SpotLinkedPrice, SteadyPrice


@dataclass(frozen=True)
class _Sale:
    """The load that one package sells to a class, or to all classes."""

    buyer: str
    offering: Offering
    load: Periods
    premium: float  # what that load costs in a day beyond the month's mean prices


class RevenueSheets:
    """Loads are for one day. Bills are for the report's horizon."""

    def __init__(self, tables: PlanTables, inputs: InputSheets) -> None:
        self._tables, self._inputs, self._month = tables, inputs, tables.scenario.month
        say, self._times, sales = tables.say, clock_times(len(tables.plan.demand)), _sales(tables)
        self._sales_sheet = sheet = FormulaSheet(
            say("Sales"), say("the MWh that each package sells in each period of a day.")
        )
        sheet.words(say("Class"), [each.buyer for each in sales])
        sheet.words(say("Package"), [self._title(each.offering) for each in sales])
        self.load = sheet.block(self._times, [each.load for each in sales], "energy")
        self.energy = sheet.numbers(
            say("MWh a day"), [total(self.load.row(row)) for row in range(len(sales))], "energy"
        )
        self.premium: Block | None = None
        if any(each.premium for each in sales):
            heading = say.listed(
                [
                    say("Cost of load that rises with prices"),
                    say("{currency} a day", currency=tables.horizon.currency),
                ]
            )
            self.premium = sheet.numbers(heading, [each.premium for each in sales], "price")
        self._price_sheets: list[FormulaSheet] = []
        prices = self._prices()
        self._bills = sheet = FormulaSheet(
            say("Revenue"),
            say("each package's load at its prices, in {unit}.", unit=tables.horizon.money_unit),
        )
        sheet.words(*outcome_names(tables.scenario, say))
        self.load_factor = (
            sheet.numbers(say("Load against expected"), tables.model.supply.load_factor, "percent")
            if self._month
            else None
        )
        outcomes = range(len(tables.plan.revenue_by_day))
        bills = sheet.block(
            [say.listed([each.buyer, self._title(each.offering)]) for each in sales],
            [
                [
                    self._bill(row, each, prices[each.offering.name][outcome], outcome)
                    for row, each in enumerate(sales)
                ]
                for outcome in outcomes
            ],
            "money",
        )
        self.revenue = sheet.numbers(say("In all"), [total(bills.row(each)) for each in outcomes], "money")

    @property
    def sheets(self) -> list[FormulaSheet]:
        return [self._bills, self._sales_sheet, *self._price_sheets]

    def metered(self, per_day: Expression, outcome: int) -> Expression:
        """What goes with the load, over a month whose load is not quite the expected one."""
        if self.load_factor is None:
            return per_day
        return per_day * self.load_factor.at(outcome) * self._inputs.value("/month/days")

    def _bill(self, row: int, sale: _Sale, prices: Expression, outcome: int) -> Expression:
        bill, formula = dot(self.load.row(row), prices), sale.offering.formula
        if self.premium and isinstance(formula, SpotLinkedPrice) and formula.hourly:
            bill += self.premium.at(row)
        if self._month and self._month.price_cap is not None:
            bill = least(bill, self._inputs.value("/month/price_cap") * self.energy.at(row))
        return self.metered(bill, outcome)

    def _prices(self) -> dict[str, list[Expression]]:
        """Each package's row of prices, in each outcome."""
        say, offerings = self._tables.say, self._tables.price_list.offerings
        caption = say("a price is the period's fixed part, plus the weight times the spot price.")
        self._price_sheets.append(sheet := FormulaSheet(say("Package prices"), caption))
        sheet.words(say("Package"), [self._title(each) for each in offerings])
        formulas = [_as_billed(each, len(self._times)) for each in offerings]
        weights = [each.weight[0] if isinstance(each, SpotLinkedPrice) else 0 for each in formulas]
        weight = sheet.numbers(say("Weight of the spot price"), weights, "ratio")
        levels = [
            each.level.repeat(len(self._times)) if isinstance(each, SpotLinkedPrice) else each.by_period[0]
            for each in formulas
        ]
        level, outcomes = (
            sheet.block(self._times, levels, "price"),
            range(len(self._tables.plan.revenue_by_day)),
        )
        prices: dict[str, list[Expression]] = {}
        for row, (offering, formula) in enumerate(zip(offerings, formulas, strict=True)):
            if isinstance(formula, SteadyPrice):
                prices[offering.name] = [level.row(row)] * len(outcomes)
                continue
            spot = self._inputs.intra_price if formula.follows == "intra" else self._inputs.purchase_price
            prices[offering.name] = [level.row(row) + weight.at(row) * spot.row(each) for each in outcomes]
            if formula.limits:
                unlimited = [
                    [
                        level.at(row, period) + weight.at(row) * spot.at(each, period)
                        for period in range(len(self._times))
                    ]
                    for each in outcomes
                ]
                limited = self._limited(offering, [float(each[0]) for each in formula.limits], unlimited)
                prices[offering.name] = [limited.row(each) for each in outcomes]
        return prices

    def _limited(self, offering: Offering, limits: list[float], prices: list[list[Expression]]) -> Block:
        say = self._tables.say
        self._price_sheets.append(
            sheet := FormulaSheet(
                say.package(offering.name), say("its prices, held between its floor and its cap.")
            )
        )
        sheet.words(*outcome_names(self._tables.scenario, say))
        held = sheet.block([say("Floor"), say("Cap")], [limits] * len(prices), "price")
        rows = [
            [least(most(each, held.at(row, 0)), held.at(row, 1)) for each in day]
            for row, day in enumerate(prices)
        ]
        return sheet.block(self._times, rows, "price")

    def _title(self, offering: Offering) -> str:
        return self._tables.price_list.title(offering, is_marked=True)


def _as_billed(offering: Offering, periods: int) -> SteadyPrice | SpotLinkedPrice:
    """A price that is always above the month's cap is the cap."""
    return (
        SteadyPrice(np.full((1, periods), offering.price_cap)) if offering.is_at_the_cap else offering.formula
    )


def _sales(tables: PlanTables) -> list[_Sale]:
    """A price cap holds for each class, so only under one are the classes kept apart."""
    scenario, month, customers = tables.scenario, tables.scenario.month, tables.plan.customers
    premiums = np.array(
        [
            load_premium(scenario.market, month, each.load_history)
            if month
            else np.zeros(scenario.market.periods)
            for each in scenario.customers
        ]
    )
    sales = []
    for offering in tables.price_list.offerings:
        outcomes = [each.packages[offering.name] for each in customers]
        loads = np.array([np.multiply(each.share, each.load) for each in outcomes])
        costs = np.vecdot(loads, premiums)
        if month and month.price_cap is not None:
            sales += [
                _Sale(each.name, offering, load, cost)
                for each, load, cost in zip(customers, loads, costs, strict=True)
            ]
        else:
            sales.append(_Sale(tables.say("All classes"), offering, loads.sum(axis=0), costs.sum()))
    return sales
