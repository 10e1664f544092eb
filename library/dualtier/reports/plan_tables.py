"""A plan's tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat

from dualtier.documents.fields import ENERGY, FRACTION
from dualtier.documents.printing import start_time
from dualtier.plan.schema import BindingLimit, Plan
from dualtier.plan.sources import sources
from dualtier.reports.blocks import Cell, Figure, Table, energy, money, percent, price, spans
from dualtier.reports.language import Speaker
from dualtier.scenario.schema import Scenario


def day_names(scenario: Scenario, say: Speaker) -> list[str]:
    dates = scenario.market.dates
    return [
        str(dates[day]) if dates else say("Day {number}", number=day + 1)
        for day in range(scenario.market.days)
    ]


@dataclass(frozen=True)
class PlanTables:
    plan: Plan
    scenario: Scenario
    say: Speaker

    @property
    def per_mwh(self) -> str:
        return self.say("{currency}/MWh", currency=self.plan.currency)

    @property
    def per_day(self) -> str:
        return self.say("{currency} a day", currency=self.plan.currency)

    def tariffs(self) -> Table:
        say = self.say
        columns = [
            say("Package"),
            say("Tariff"),
            say("Value"),
            say("Price, {unit}", unit=self.per_mwh),
            say("Hours"),
        ]
        return Table(columns, list(self._tariff_rows()))

    def _tariff_rows(self) -> Iterator[list[Cell]]:
        say, retail = self.say, self.scenario.retail
        for package, tariff in self.plan.tariffs.model_dump().items():
            for band, discount in sorted(tariff.pop("discounts", {}).items(), key=lambda item: -item[1]):
                hours = say.listed(spans([each == band for each in retail.bands]))
                name = say.listed([say.term("discount"), say.band(band)])
                yield [
                    say.term(package),
                    name,
                    Figure(discount, "tariff"),
                    Figure(retail.catalog_price - discount, "tariff"),
                    hours,
                ]
            for term, value in tariff.items():
                charged = {"discount": retail.catalog_price - value, "floor": value, "cap": value}.get(term)
                shown = Figure(value, "ratio" if term == "ratio" else "tariff")
                yield [
                    say.term(package),
                    say.term(term),
                    shown,
                    "" if charged is None else Figure(charged, "tariff"),
                    "",
                ]

    def source_names(self) -> dict[str, str]:
        say = self.say
        return {
            "held": say("Contracts already held"),
            "intra_spot": say("Intra-provincial spot"),
            "inter_spot": say("Inter-provincial spot"),
            "surplus": say("Surplus, sold on spot"),
        }

    def purchases(self) -> Table:
        say, names, demand = self.say, self.source_names(), sum(self.plan.demand)
        rows: list[list[Cell]] = [
            [
                source.contract or names[source.kind],
                energy(source.total),
                percent(source.total / demand if demand else None),
                price(source.price),
                say.term(source.kind) if source.contract else "",
            ]
            for source in sources(self.plan)
        ]
        return Table([say("Source"), say("MWh a day"), say("Of demand"), self.per_mwh, say("Kind")], rows)

    def purchases_by_period(self) -> Table:
        say, plan, names, periods = self.say, self.plan, self.source_names(), len(self.plan.demand)
        volumes = [
            (say("Demand"), plan.demand),
            *((each.contract or names[each.kind], each.volume) for each in sources(plan)),
        ]
        columns = [say("From"), say("To"), *(say("{name}, MWh", name=name) for name, _ in volumes)]
        rows: list[list[Cell]] = [
            [
                start_time(period, periods),
                start_time(period + 1, periods),
                *(energy(volume[period]) for _, volume in volumes),
                percent(plan.inter_spot_share[period]),
                price(plan.marginal_cost[period] if plan.marginal_cost else None),
            ]
            for period in range(periods)
        ]
        return Table(
            [*columns, say("Bid across provinces"), say.listed([say("Marginal cost"), self.per_mwh])], rows
        )

    def daily_profit(self) -> Table:
        say, plan, market = self.say, self.plan, self.scenario.market
        weights = market.probabilities or [1 / market.days] * market.days
        days = zip(
            day_names(self.scenario, say),
            weights,
            plan.revenue_by_day,
            plan.profit_by_day or repeat(None, market.days),
            strict=True,
        )
        columns = [
            say("Price day"),
            say("Probability"),
            *(say.listed([name, plan.currency]) for name in (say("Revenue"), say("Profit"))),
        ]
        return Table(
            columns,
            [[day, percent(weight), money(revenue), money(profit)] for day, weight, revenue, profit in days],
        )

    def shares(self) -> Table:
        say, customers = self.say, self.plan.customers
        rows: list[list[Cell]] = [
            [
                each.name,
                *(percent(package.share) for package in each.packages.values()),
                percent(each.lost_share),
            ]
            for each in customers
        ]
        return Table([say("Class"), *map(say.term, customers[0].packages), say("Lost to the rival")], rows)

    def breakdown(self) -> dict[str, float]:
        say, parts = self.say, self.plan.breakdown
        assert parts
        names = self.source_names()
        named = {
            say("Revenue"): parts.revenue,
            say("Subsidy"): parts.subsidy,
            names["surplus"]: parts.surplus_sales,
            names["held"]: parts.held_contracts,
            say("New contracts"): parts.contracts,
            say("Curve deviation"): parts.curve_deviation,
            say("Transmission"): parts.transmission,
            say("Congestion"): parts.congestion,
            names["intra_spot"]: parts.intra_spot,
            names["inter_spot"]: parts.inter_spot,
        }
        return {name: value for name, value in named.items() if abs(value) > 1e-9 * abs(parts.revenue)}

    def binding_limits(self) -> Table:
        say = self.say
        columns = [say("Limit"), say("Of"), say("Eased by"), say("Is worth, {unit}", unit=self.per_day)]
        return Table(columns, [self._limit_row(limit) for limit in self.plan.binding_limits or ()])

    def _limit_row(self, limit: BindingLimit) -> list[Cell]:
        say, whose = self.say, limit.contract or limit.customer or ""
        if limit.tariff:
            package, term, *band = limit.tariff.split(".", 2)
            whose = say.listed([say.term(package), *(map(say.band, band) if band else [say.term(term)])])
        name = say.rule(limit.constraint)
        if limit.worth is None:
            return [name, whose, "", say("Solve again to see")]
        if limit.unit == FRACTION:
            return [name, whose, say("1 percentage point"), price(limit.worth / 100)]
        return [
            name,
            whose,
            say("1 MWh") if limit.unit == ENERGY else f"1 {self.per_mwh}",
            price(limit.worth),
        ]
