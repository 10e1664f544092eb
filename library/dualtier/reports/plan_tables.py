"""A plan's tables."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from statistics import fmean

import numpy as np

from dualtier.documents.display import start_time
from dualtier.documents.fields import ENERGY, FRACTION
from dualtier.planning.model import Model
from dualtier.planning.plan.schema import BindingLimit, Plan
from dualtier.planning.plan.sources import sources
from dualtier.reports.blocks import Cell, Figure, TableBlock, percent, price
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.price_list import PriceList
from dualtier.scenario.packages import PackageName
from dualtier.scenario.schema import Scenario

_MOST_PERIODS = 24  # more are merged, to keep the day on one screen


def price_days(scenario: Scenario, say: Speaker) -> list[date | str]:
    market = scenario.market
    return [*(market.dates or (say("Day {number}", number=day + 1) for day in range(market.days)))]


def outcome_names(scenario: Scenario, say: Speaker) -> tuple[str, list[date | str]]:
    """What the entries of `profit_by_day` are, and the name of each."""
    if not scenario.month:
        return say("Price day"), price_days(scenario, say)
    months = range(1, 2 * scenario.market.days + 1)
    return say("Month that may come"), [say("Case {number}", number=each) for each in months]


@dataclass(frozen=True)
class PlanTables:
    plan: Plan
    scenario: Scenario
    horizon: Horizon

    @property
    def say(self) -> Speaker:
        return self.horizon.say

    @cached_property
    def model(self) -> Model:
        market = self.scenario.market.model_copy(update={"inter_spot_share": self.plan.inter_spot_share})
        return Model(self.scenario.with_market(market))

    @cached_property
    def price_list(self) -> PriceList:
        return PriceList(self.plan, self.scenario, self.horizon)

    @cached_property
    def taken(self) -> dict[PackageName, float]:
        """Each package's share of the base load."""
        sizes, customers = [sum(each.usual_load) for each in self.scenario.customers], self.plan.customers
        return {
            name: float(np.average([each.packages[name].share for each in customers], weights=sizes))
            for name in self.scenario.retail.packages
        }

    # A plan that the first release stored has neither `load_kept` nor `margin`.
    @property
    def load_kept(self) -> float:
        return sum(self.taken.values())

    @property
    def margin(self) -> float | None:
        profit, demand = self.plan.expected_profit, sum(self.plan.demand)
        return profit / demand if profit is not None and demand else None

    def source_names(self) -> dict[str, str]:
        say = self.say
        return {
            "intra": say("Intra-provincial contract"),
            "inter": say("Inter-provincial contract"),
            "held": say("Contracts already held"),
            "intra_spot": say("Intra-provincial spot"),
            "inter_spot": say("Inter-provincial spot"),
            "surplus": say("Surplus, sold on spot"),
        }

    def purchases(self) -> TableBlock:
        say, horizon, names, demand = self.say, self.horizon, self.source_names(), sum(self.plan.demand)
        rows: list[list[Cell]] = [
            [
                source.contract or names[source.kind],
                horizon.energy(source.total),
                percent(source.total / demand if demand else None),
                price(source.price),
                names[source.kind] if source.contract else "",
            ]
            for source in sources(self.plan)
        ]
        columns = [say("Source"), horizon.energy_unit, say("Of demand"), horizon.per_mwh, say("Kind")]
        if not any(each.tier == "inter" for each in self.plan.contracts or ()):
            return TableBlock(columns[:-1], [row[:-1] for row in rows])
        return TableBlock(columns, rows)

    def through_the_day(self) -> TableBlock:
        say, plan, names, periods = self.say, self.plan, self.source_names(), len(self.plan.demand)
        volumes = {say("Demand"): np.array(plan.demand)}
        for each in sources(plan):
            if each.total:
                volumes[names[each.kind]] = np.add(volumes.get(names[each.kind], 0), each.volume)
        size = next(
            size for size in range(1, periods + 1) if not periods % size and periods <= size * _MOST_PERIODS
        )
        columns = [say("From"), *volumes]
        if plan.marginal_cost:
            columns.append(say.listed([say("Marginal cost"), self.horizon.per_mwh]))
        rows: list[list[Cell]] = [
            [
                start_time(start, periods),
                *(Figure(float(each[start : start + size].sum()), "volume") for each in volumes.values()),
                *([price(fmean(plan.marginal_cost[start : start + size]))] if plan.marginal_cost else []),
            ]
            for start in range(0, periods, size)
        ]
        return TableBlock(columns, rows, caption=say("Through one day, in MWh"), is_folded=True)

    def shares(self) -> TableBlock:
        say, customers = self.say, self.plan.customers
        has_rival = any(each.lost_share for each in customers)
        rows: list[list[Cell]] = [
            [
                each.name,
                *(percent(package.share) for package in each.packages.values()),
                *[percent(each.lost_share)] * has_rival,
            ]
            for each in customers
        ]
        columns = [
            say("Class"),
            *map(say.package, customers[0].packages),
            *[say("Lost to the rival")] * has_rival,
        ]
        return TableBlock(columns, rows, caption=say("Each class's shares, by package"), is_folded=True)

    def breakdown(self) -> dict[str, float]:
        """For a day. A rule of the month has its line even where it costs nothing."""
        say, parts, month = self.say, self.plan.breakdown, self.scenario.month
        assert parts
        names = self.source_names()
        lines = [
            (say("Revenue"), parts.revenue, True),
            (say("Subsidy"), parts.subsidy, False),
            (names["surplus"], parts.surplus_sales, False),
            (names["held"], parts.held_contracts, False),
            (say("New contracts"), parts.contracts, False),
            (say("Curve deviation"), parts.curve_deviation, False),
            (say("Transmission"), parts.transmission, False),
            (say("Congestion"), parts.congestion, False),
            (names["intra_spot"], parts.intra_spot, False),
            (names["inter_spot"], parts.inter_spot, False),
            (say("Market fees"), parts.fees, bool(month)),
            (say("Margin refunded"), parts.refund, bool(month and month.margin_refund)),
            (say("Recovery on cover"), parts.cover_recovery, bool(month and month.cover)),
        ]
        return {
            name: value for name, value, is_kept in lines if is_kept or abs(value) > 1e-9 * abs(parts.revenue)
        }

    def money(self) -> TableBlock:
        horizon, demand = self.horizon, sum(self.plan.demand)
        lines = self.breakdown() | {self.say("Expected profit"): self.plan.expected_profit or 0}
        return TableBlock(
            [self.say("Item"), horizon.money_unit, horizon.per_mwh],
            [
                [name, horizon.money(value), price(value / demand if demand else None)]
                for name, value in lines.items()
            ],
            has_total=True,
        )

    def binding_limits(self) -> TableBlock:
        say = self.say
        columns = [say("Limit"), say("Eased by"), say("Is worth, {unit}", unit=self.horizon.money_unit)]
        return TableBlock(columns, [self._limit_row(limit) for limit in self.plan.binding_limits or ()])

    def _limit_row(self, limit: BindingLimit) -> list[Cell]:
        say, whose = self.say, limit.contract or limit.customer
        for offering in self.price_list.offerings:
            for term in (each for each in offering.terms if each.label == limit.tariff):
                whose = say.listed(
                    [say.package(offering.name), say.band(term.band) if term.band else say(term.title)]
                )
        name = say.rule(limit.constraint)
        name = say("{limit} ({whose})", limit=name, whose=whose) if whose else name
        if limit.worth is None:
            return [name, "", say("Solve again to see")]
        worth = limit.worth * self.horizon.days
        if limit.unit == FRACTION:
            return [name, say("1 percentage point"), price(worth / 100)]
        return [
            name,
            say("1 MWh a day") if limit.unit == ENERGY else f"1 {self.horizon.per_mwh}",
            price(worth),
        ]
