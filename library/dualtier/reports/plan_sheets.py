"""A plan's workbook, in which formulas lead from its inputs and decisions down to its profit."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from dualtier.documents.fields import Document
from dualtier.documents.messages import _
from dualtier.reports.blocks import TableBlock
from dualtier.reports.calculation import Block, Expression, FormulaSheet, added, average, dot, total
from dualtier.reports.input_sheets import InputSheets
from dualtier.reports.plan_tables import PlanTables, outcome_names
from dualtier.reports.purchase_sheets import PurchaseSheets
from dualtier.reports.revenue_sheets import RevenueSheets
from dualtier.settlement.lines import market_fees

_Rule = TypeVar("_Rule", bound=Document)


def plan_sheets(tables: PlanTables) -> dict[str, TableBlock]:
    say, inputs = tables.say, InputSheets(tables)
    sales = RevenueSheets(tables, inputs)
    purchases = PurchaseSheets(tables, inputs, sales)
    profit = _ProfitSheet(tables, inputs, sales, purchases)
    workings = [*sales.sheets, *purchases.contract_sheets]
    return {
        say("Tariffs"): tables.price_list.sheet(),
        **{each.name: each.table() for each in (purchases.volumes, profit.sheet)},
        say("Customers"): replace(tables.shares(), caption=""),
        **({say("Breakdown"): profit.breakdown()} if tables.plan.breakdown else {}),
        **{each.name: each.table() for each in workings},
        **inputs.tables(),
    }


class _ProfitSheet:
    """A row for each price day or month, and a column for each line of income or cost."""

    def __init__(
        self, tables: PlanTables, inputs: InputSheets, sales: RevenueSheets, purchases: PurchaseSheets
    ) -> None:
        self._tables, self._inputs, self._sales, self._purchases = tables, inputs, sales, purchases
        say, horizon, self._rows = tables.say, tables.horizon, range(len(tables.plan.revenue_by_day))
        caption = say("revenue less each cost, in {unit}. Costs are negative.", unit=horizon.money_unit)
        self.sheet = sheet = FormulaSheet(horizon.either(_("Daily profit"), _("Monthly profit")), caption)
        self._lines: dict[str, Block] = {}
        sheet.words(*outcome_names(tables.scenario, say))
        self._probability = sheet.numbers(say("Probability"), tables.model.risk.probabilities, "percent")
        demand = total(purchases.demand.column())
        self._energy = sheet.numbers(
            horizon.energy_unit, [sales.metered(demand, row) for row in self._rows], "energy"
        )
        self._line(say("Revenue"), [sales.revenue.at(row) for row in self._rows])
        if tables.plan.breakdown:
            self._add_purchases()
            self._add_rules()
            if subsidy := tables.model.supply.subsidy:
                self._line(say("Subsidy"), [subsidy * horizon.days] * len(self._rows))
            sheet.numbers(say("Profit"), [self._so_far(row) for row in self._rows], "money")

    def breakdown(self) -> TableBlock:
        say, horizon, weights = self._tables.say, self._tables.horizon, self._probability.column()
        caption = say(
            "the mean of each line, by probability. It follows a change to a contract's volume or price, a "
            "package's price, or a rule of the month. Customers do not answer such a change: for that, plan "
            "again."
        )
        sheet, means = (
            FormulaSheet(say("Breakdown"), caption),
            [dot(weights, each.column()) for each in self._lines.values()],
        )
        above = Block(sheet.name, 1, np.array([[each.value] for each in means]))
        sheet.words(say("Item"), [*self._lines, say("Expected profit")])
        money = sheet.numbers(horizon.money_unit, [*means, total(above.column())], "money")
        energy = dot(weights, self._energy.column())
        sheet.numbers(horizon.per_mwh, [money.at(row) / energy for row in range(len(means) + 1)], "price")
        return sheet.table(has_total=True)

    def _add_purchases(self) -> None:
        tables, inputs, purchases, say = self._tables, self._inputs, self._purchases, self._tables.say
        surplus, model = purchases.surplus.column(), tables.model
        self._cost(
            say("Surplus, sold on spot"), [dot(inputs.intra_price.row(row), surplus) for row in self._rows]
        )
        for name, cost in purchases.contract_costs.items():
            self._cost(name, [cost] * len(self._rows))
        volumes = np.reshape(
            [each.volume for each in tables.plan.contracts or ()], model.supply.offers.base_price.shape
        )
        if (congestion := model.supply.offers.costs(volumes).congestion.sum(axis=0)).any():
            self._line(say("Congestion"), (-tables.horizon.days * congestion).tolist())
        self._cost(say("Bought on spot"), [self._spot_cost(row) for row in self._rows])

    def _spot_cost(self, row: int) -> Expression:
        """Load beyond the expected one is bought at the province's price."""
        inputs, purchases, sales = self._inputs, self._purchases, self._sales
        cost = dot(inputs.purchase_price.row(row), purchases.open_position.column())
        if sales.load_factor:
            factor = sales.load_factor.at(row)
            cost += (factor - 1) * dot(inputs.intra_price.row(row), purchases.demand.column())
            if sales.premium:
                cost += factor * total(sales.premium.column())
        return cost

    def _add_rules(self) -> None:
        if not (month := self._tables.scenario.month):
            return
        say, inputs, rules = self._tables.say, self._inputs, self._in_cells(month, "/month")
        energy = [self._energy.at(row) for row in self._rows]
        self._line(say("Market fees"), [-market_fees(rules.fees, each) for each in energy])
        if refund := rules.margin_refund:
            self._line(
                say("Margin refunded"), [-refund.amount(self._so_far(row), energy[row]) for row in self._rows]
            )
        if cover := rules.cover:
            contracted = self._purchases.contracted * rules.days
            recovery = [
                -cover.recovery(energy[row], contracted, average(inputs.intra_price.row(row)))
                for row in self._rows
            ]
            self._line(say("Recovery on cover"), recovery)

    def _in_cells(self, rule: _Rule, place: str) -> _Rule:
        """With a reference to its cell in place of each number, so that its arithmetic gives a formula."""
        return rule.model_copy(
            update={
                name: self._in_cells(value, f"{place}/{name}")
                if isinstance(value, Document)
                else self._inputs.value(f"{place}/{name}")
                for name, value in rule
                if isinstance(value, Document | float | int)
            }
        )

    def _cost(self, name: str, per_day: list[Expression]) -> None:
        days = self._inputs.value("/month/days") if self._tables.scenario.month else None
        self._line(name, [-(each * days if days else each) for each in per_day])

    def _line(self, name: str, column: list[Expression] | list[float]) -> None:
        self._lines[name] = self.sheet.numbers(name, column, "money")

    def _so_far(self, row: int) -> Expression:
        return added([each.at(row) for each in self._lines.values()])
