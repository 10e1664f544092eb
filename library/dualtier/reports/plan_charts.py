"""A plan's charts."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Literal

import numpy as np

from dualtier.documents.messages import _
from dualtier.planning.plan.schema import Plan
from dualtier.planning.plan.sources import sources
from dualtier.reports import charts
from dualtier.reports.blocks import clock_times
from dualtier.reports.charts import Chart, Series, nth
from dualtier.reports.plan_tables import PlanTables, price_days
from dualtier.scenario.packages import PACKAGES, PackageName

_CONTRACT_COLOURS = (charts.BLUE, charts.SKY, charts.GREEN, charts.PINK)
_SPOT_COLOURS = {"intra_spot": charts.ORANGE, "inter_spot": charts.YELLOW, "surplus": charts.RED}
MOST_CLASSES = 12
_UNSEEN = 0.002  # of a chart's height


class PlanCharts:
    def __init__(self, tables: PlanTables) -> None:
        self._tables, self._plan, self._say = tables, tables.plan, tables.say
        self._model, self._horizon = tables.model, tables.horizon

    def _by_period(self, title: str, unit: str, series: list[Series], *, small: bool = False) -> Chart:
        return Chart(
            title, self._say("Time of day"), unit, series, clock_times(len(self._plan.demand)), small=small
        )

    def _of_package(self, name: PackageName, values: list[float], shape: Literal["bars", "steps"]) -> Series:
        """A package has the same colour on every menu."""
        return nth(list(PACKAGES).index(name), self._say.package(name), values, shape)

    def _mean_spot_price(self) -> Series:
        mean = self._model.risk.probabilities @ self._model.supply.spot.intra_price
        return Series(self._say("Intra-provincial spot, mean"), mean.tolist(), "line", charts.GREY)

    def prices(self) -> Chart:
        say, model, weights = self._say, self._model, self._model.risk.probabilities
        packages = model.retail.prices(model.menu.row(self._plan.tariffs)[None])
        series = []
        for offering, prices in zip(self._tables.price_list.offerings, packages, strict=True):
            expected = prices.expected(weights)[0]
            if offering.is_listed:
                shown = (
                    expected if offering.fixed_price is None else np.full_like(expected, offering.fixed_price)
                )
                series.append(self._of_package(offering.name, shown.tolist(), "steps"))
        usual = np.quantile(
            model.supply.spot.intra_price, [0.05, 0.95], axis=0, weights=weights, method="inverted_cdf"
        )
        name = self._horizon.either(
            _("Intra-provincial spot, on 90% of days"), _("Intra-provincial spot, in 90% of months")
        )
        spread = Series(name, usual.T.tolist(), "bars", charts.MIST)
        title = say("Expected package prices against the spot price")
        return self._by_period(title, self._horizon.per_mwh, [*series, self._mean_spot_price(), spread])

    def choices(self) -> Chart:
        say, customers = self._say, self._plan.customers
        series = [
            self._of_package(name, [100 * each.packages[name].share for each in customers], "bars")
            for name in customers[0].packages
        ]
        if any(lost := [100 * each.lost_share for each in customers]):
            series.append(Series(say("Lost to the rival"), lost, "bars", charts.MIST))
        names = [each.name for each in customers]
        return Chart(
            say("Who takes which package"),
            "",
            say("% of the class"),
            series,
            names,
            sideways=True,
            span=(0, 100),
        )

    def loads(self) -> Iterator[Chart]:
        """Of the largest classes, if it moves. Those who leave are left out, so that the two compare."""
        base_loads = self._model.retail.customers.base_load
        for index in sorted(np.argsort(-base_loads.sum(axis=1))[:MOST_CLASSES]):
            customer = self._plan.customers[index]
            shares, loads = zip(
                *((each.share, each.load) for each in customer.packages.values()), strict=True
            )
            before = base_loads[index]
            after = np.average(loads, axis=0, weights=shares) if any(shares) else before
            if np.abs(after - before).max() <= _UNSEEN * before.max():
                continue
            series = [
                Series(self._say("Before"), before.tolist(), "steps", charts.GREY, charts.DASHES[1]),
                Series(self._say("After"), after.tolist(), "steps", charts.BLUE),
            ]
            chart = self._by_period(
                self._say("Load of {name}", name=customer.name),
                self._say("MWh per period"),
                series,
                small=True,
            )
            yield replace(chart, span=(0, None))

    def purchases(self, *beside: Plan) -> Chart:
        """The largest contracts have colours of their own, which are the same for the plans `beside` it."""
        say, names, used = self._say, self._tables.source_names(), sources(self._plan)
        totals = Counter[str]()
        for plan in (self._plan, *beside):
            totals.update({each.name: each.total for each in plan.contracts or () if each.total})
        largest = sorted(totals, key=lambda name: (-totals[name], name))
        named = largest if len(largest) <= len(_CONTRACT_COLOURS) else largest[: len(_CONTRACT_COLOURS) - 1]
        bought = {each.contract: each.volume for each in used if each.contract and each.total}
        series = [Series(say("Demand"), self._plan.demand, "steps", charts.INK)]
        series += [
            Series(names[each.kind], each.volume, "bars", charts.GREY) for each in used if each.kind == "held"
        ]
        for name, colour in zip(named, _CONTRACT_COLOURS, strict=False):
            if name in bought:
                series.append(Series(name, bought.pop(name), "bars", colour))
        if bought:
            rest = np.sum(list(bought.values()), axis=0).tolist()
            series.append(Series(say("Other new contracts"), rest, "bars", _CONTRACT_COLOURS[-1]))
        series += [
            Series(names[each.kind], each.volume, "bars", _SPOT_COLOURS[each.kind])
            for each in used
            if each.kind in _SPOT_COLOURS
        ]
        return self._by_period(say("Purchases by source against demand"), say("MWh per period"), series)

    def revenue_to_profit(self) -> Chart:
        say, parts = self._say, self._tables.breakdown()
        levels = [0.0, *accumulate(self._horizon.scaled([*parts.values()]))]
        steps = [[levels[index], levels[index + 1]] for index in range(len(parts))]
        series = [
            Series(
                say("Income"), [step if step[1] >= step[0] else None for step in steps], "bars", charts.BLUE
            ),
            Series(
                say("Cost"), [step if step[1] < step[0] else None for step in steps], "bars", charts.ORANGE
            ),
            Series(say("Expected profit"), [*[None] * len(steps), [0, levels[-1]]], "bars", charts.GREEN),
        ]
        labels = [*parts, say("Expected profit")]
        return Chart(
            say("From revenue down to profit"), "", self._horizon.money_unit, series, labels, sideways=True
        )

    def profits(self) -> Chart:
        """Price days are in their own order. The months that may come have none, so the worst is first."""
        say, horizon, risk = self._say, self._horizon, self._model.risk
        profit = horizon.scaled(self._plan.profit_by_day or [])
        order = np.argsort(profit)
        mass = risk.probabilities[order]
        bad = set(order[mass.cumsum() - mass < 1 - risk.confidence - 1e-9])
        shown = order if horizon.is_month else range(len(profit))
        expected = [horizon.money(self._plan.expected_profit).value] * len(profit)
        series = [
            Series(say("Expected profit"), expected, "steps", charts.INK, charts.DASHES[1]),
            Series(
                horizon.either(_("Bad days"), _("Bad months")),
                [profit[each] if each in bad else None for each in shown],
                "bars",
                charts.RED,
            ),
            Series(
                horizon.either(_("Other days"), _("Other months")),
                [None if each in bad else profit[each] for each in shown],
                "bars",
                charts.SKY,
            ),
        ]
        if horizon.is_month:
            ranks = [str(rank + 1) for rank in range(len(profit))]
            title = say("Profit in each month that may come")
            return Chart(title, say("From the worst to the best"), horizon.money_unit, series, ranks)
        days = list(map(str, price_days(self._tables.scenario, say)))
        return Chart(say("Profit on each price day"), say("Price day"), horizon.money_unit, series, days)

    def marginal_cost(self) -> Chart:
        cost = Series(self._say("Marginal cost"), self._plan.marginal_cost or [], "steps", charts.BLUE)
        return self._by_period(
            self._say("The cost of a MWh at the margin"),
            self._horizon.per_mwh,
            [cost, self._mean_spot_price()],
        )

    def search(self) -> Chart:
        say, search = self._say, self._plan.search
        assert search
        points = [{"x": each.generation, "y": each.objective * self._horizon.days} for each in search.history]
        best = Series(
            say("Best objective so far"),
            [*points, points[-1] | {"x": search.generations}],
            "steps",
            charts.BLUE,
        )
        return Chart(say("The search's progress"), say("Generation"), self._horizon.money_unit, [best])
