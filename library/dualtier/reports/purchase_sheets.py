"""The sheets of a plan's workbook that lead from the demand to what is bought, for one day."""

import numpy as np

from dualtier.documents.display import start_time
from dualtier.documents.shapes import spread
from dualtier.reports.blocks import clock_times, percent, price
from dualtier.reports.calculation import Block, Expression, FormulaSheet, added, dot, least, most, total
from dualtier.reports.input_sheets import InputSheets
from dualtier.reports.plan_tables import PlanTables
from dualtier.reports.revenue_sheets import RevenueSheets


class PurchaseSheets:
    def __init__(self, tables: PlanTables, inputs: InputSheets, sales: RevenueSheets) -> None:
        self._tables, self._inputs = tables, inputs
        plan, say, market = tables.plan, tables.say, tables.scenario.market
        periods = range(market.periods)
        caption = say("the MWh of one day. What contracts do not cover is left to spot.")
        self.volumes = sheet = FormulaSheet(say("Purchases"), caption)
        sheet.words(say("From"), clock_times(market.periods))
        sheet.words(say("To"), [start_time(each + 1, market.periods) for each in periods])
        self.demand = self._volume(say("Demand"), [total(sales.load.column(each)) for each in periods])
        net = [self.demand.at(each) for each in periods]
        self.contracted = added([])
        self.contract_costs: dict[str, Expression] = {}  # the lines that are the same on every day
        self.contract_sheets: list[FormulaSheet] = []
        if contracts := [*(plan.contracts or ()), *market.held_contracts]:
            names = [each.name for each in contracts]
            volumes = np.transpose([spread(each.volume, market.periods) for each in contracts])
            bought = sheet.block(
                [say("{name}, MWh per period", name=name) for name in names], volumes, "energy"
            )
            net = [net[each] - total(bought.row(each)) for each in periods]
            self._add_contracts(names, bought)
        self.open_position = self._volume(say("Bought on spot"), [most(each, 0) for each in net])
        self.surplus = self._volume(say("Surplus, sold on spot"), [least(each, 0) for each in net])
        if market.inter_spot_price:
            sheet.words(say("Bid across provinces"), [percent(each) for each in plan.inter_spot_share])
        if plan.marginal_cost:
            heading = say.listed([say("Marginal cost"), tables.horizon.per_mwh])
            sheet.words(heading, [price(each) for each in plan.marginal_cost])

    def _add_contracts(self, names: list[str], volumes: Block) -> None:
        """The new contracts come first, and then those that are held."""
        say, horizon, market = self._tables.say, self._tables.horizon, self._tables.scenario.market
        new, rows = market.contracts[: len(names) - len(market.held_contracts)], range(len(names))
        by_period = FormulaSheet(
            say("Contract prices"), say("in {unit}, before the charges on top.", unit=horizon.per_mwh)
        )
        by_period.words(say("From"), clock_times(market.periods))
        given = [*(each.base_price for each in new), *(each.price for each in market.held_contracts)]
        prices = by_period.block(
            names, np.transpose([spread(each, market.periods) for each in given]), "price"
        )
        caption = say(
            "what each costs for one day, in {currency}, congestion aside.", currency=horizon.currency
        )
        sheet = FormulaSheet(say("Contract costs"), caption)
        sheet.words(say("Name"), names)
        energy = sheet.numbers(say("MWh a day"), [total(volumes.column(row)) for row in rows], "energy")
        costs = [dot(volumes.column(row), prices.column(row)) for row in rows]
        deviation, transmission = {}, {}
        for row, offer in enumerate(new):
            place, value = f"/market/contracts/{row}", self._inputs.value
            if offer.curve_sensitivity:
                preferred = self._tables.model.supply.offers.preferred_shape[row]
                shape = by_period.numbers(
                    say.listed([offer.name, say("Preferred shape")]), preferred, "percent"
                )
                off_curve = abs(volumes.column(row) - shape.column() * energy.at(row))
                deviation[row] = value(f"{place}/curve_sensitivity") * dot(prices.column(row), off_curve)
            if offer.transmission_price:
                charge = value(f"{place}/transmission_price") * value(f"{place}/transmission_share")
                transmission[row] = charge * energy.at(row)
        lines = {
            say("Contracts already held"): {row: costs[row] for row in rows[len(new) :]},
            say("New contracts"): {row: costs[row] for row in rows[: len(new)]},
            say("Curve deviation"): deviation,
            say("Transmission"): transmission,
        }
        for name, line in lines.items():
            if line:
                column = sheet.numbers(name, [line.get(row, 0) for row in rows], "money")
                self.contract_costs[name] = total(column.column())
        self.contracted, self.contract_sheets = total(energy.column()), [sheet, by_period]

    def _volume(self, name: str, column: list[Expression]) -> Block:
        return self.volumes.numbers(self._tables.say("{name}, MWh per period", name=name), column, "energy")
