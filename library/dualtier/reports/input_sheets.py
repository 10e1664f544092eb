"""The sheets of a plan's workbook that hold its inputs, and the prices that it was weighed over."""

from collections.abc import Sequence

from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats
from dualtier.reports.blocks import Cell, TableBlock, clock_times
from dualtier.reports.calculation import Block, Expression, FormulaSheet, reference
from dualtier.reports.cell_references import cell
from dualtier.reports.inputs import inputs_of, single_values
from dualtier.reports.plan_tables import PlanTables, outcome_names, price_days

_SPOT_PRICES = ("/market/intra_spot_price", "/market/inter_spot_price")


class InputSheets:
    def __init__(self, tables: PlanTables) -> None:
        scenario, say, self._say = tables.scenario, tables.say, tables.say
        self._inputs, self._name = inputs_of(scenario, say), say("Inputs")
        self._times, self._days = clock_times(scenario.market.periods), price_days(scenario, say)
        self._prices: list[FormulaSheet] = []
        market, spot, outcomes = scenario.market, tables.model.supply.spot, outcome_names(scenario, say)
        history = say("Price day"), self._days
        self.intra_price = self._add(
            _("Spot prices"),
            _("the province's, in {unit}.", unit=tables.horizon.per_mwh),
            history,
            market.intra_spot_price,
        )
        if market.inter_spot_price:
            self._add(_("Inter-provincial prices"), "", history, market.inter_spot_price)
        if scenario.month:
            caption = _(
                "the mean spot price of each period, in each month that may come. Profit is settled at these."
            )
            self.intra_price = self._add(_("Prices that may come"), caption, outcomes, spot.intra_price)
        self.purchase_price = self.intra_price
        if market.inter_spot_price:
            caption = _("what a MWh left to spot costs, with the part that is bought across provinces.")
            self.purchase_price = self._add(_("Spot purchase prices"), caption, outcomes, spot.blended_price)

    def value(self, pointer: str) -> Expression:
        row = next(row for row, each in enumerate(self._inputs) if each.pointer == pointer)
        return reference(self._name, cell(row, 1), self._inputs[row].value)

    def tables(self) -> dict[str, TableBlock]:
        say = self._say
        sheets = {
            self._name: single_values(self._inputs, say),
            say("Inputs by period"): self._by_period(),
            **{each.name: each.table() for each in self._prices},
            say("Other input tables"): self._others(),
        }
        return {name: table for name, table in sheets.items() if table.rows}

    def _add(
        self, name: str, caption: str, rows: tuple[str, Sequence[Cell]], prices: Floats | list[list[float]]
    ) -> Block:
        self._prices.append(sheet := FormulaSheet(self._say(name), caption and self._say(caption)))
        sheet.words(*rows)
        return sheet.block(self._times, prices, "price")

    def _by_period(self) -> TableBlock:
        series = [each for each in self._inputs if each.axes == ("period",)]
        rows: list[list[Cell]] = [
            [time, *(each.cell(each.value[period]) for each in series)]
            for period, time in enumerate(self._times)
        ]
        return TableBlock([self._say("From"), *(each.heading for each in series)], rows)

    def _others(self) -> TableBlock:
        """Such as the load's history, one below another."""
        rows: list[list[Cell]] = [
            [each.heading, name, *map(each.cell, values)]
            for each in self._inputs
            if len(each.axes) == 2 and each.pointer not in _SPOT_PRICES
            for name, values in zip(
                self._days if each.axes[0] == "day" else self._times, each.value, strict=True
            )
        ]
        return TableBlock([self._say("Input"), self._say("Day or period"), *self._times], rows)
