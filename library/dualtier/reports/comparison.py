"""Two plans, side by side."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from dualtier.planning.plan.schema import Plan
from dualtier.planning.plan.sources import contract_cover
from dualtier.reports.blocks import (
    Banner,
    Cell,
    Figure,
    Headline,
    Report,
    Section,
    TableBlock,
    energy,
    percent,
    price,
    side_by_side,
)
from dualtier.reports.charts import Chart, on_one_axis
from dualtier.reports.horizon import Horizon
from dualtier.reports.inputs import differences
from dualtier.reports.language import Speaker
from dualtier.reports.plan_charts import PlanCharts
from dualtier.reports.plan_report import banners
from dualtier.reports.plan_tables import PlanTables
from dualtier.scenario.schema import Scenario

_MOST_NAMED = 4  # of the inputs that differ, in the opening sentence


class NamedPlan(NamedTuple):
    name: str
    plan: Plan
    scenario: Scenario


def comparison(first: NamedPlan, second: NamedPlan, say: Speaker) -> Report:
    names = {"A": first.name, "B": second.name}
    is_per_day = first.plan.month_days != second.plan.month_days  # or the totals would not compare
    pair = {
        letter: PlanTables(each.plan, each.scenario, replace(horizon, days=1) if is_per_day else horizon)
        for letter, each in zip(names, (first, second), strict=True)
        for horizon in [Horizon.of(each.plan, say)]
    }
    horizon, is_one_currency = pair["A"].horizon, first.plan.currency == second.plan.currency
    titles = {letter: say("{letter}: {text}", letter=letter, text=name) for letter, name in names.items()}

    def compared(heading: str, figures: Callable[[PlanTables], dict[str, Cell]]) -> TableBlock:
        rows = side_by_side([figures(each) for each in pair.values()])
        changes = [[*row, _difference(*row[1:]) if is_one_currency else ""] for row in rows]
        return TableBlock([heading, *pair, "B\xa0−\xa0A"], changes)

    def drawn(chart: Callable[[PlanCharts], Chart], letters: list[str]) -> list[Chart]:
        return on_one_axis(
            [replace(chart(PlanCharts(pair[each])), title=titles[each], small=True) for each in letters]
        )

    differing = list(differences(first.scenario, second.scenario, say))
    inputs = TableBlock(
        [say("Input"), *pair],
        [[say.listed(filter(None, (each.label, each.unit))), *each.values] for each in differing],
    )
    buying = [letter for letter, each in pair.items() if each.plan.spot]
    return Report(
        kind=say("Two plans compared"),
        title=" · ".join(titles.values()),
        lead=[_what_differs([each.label for each in differing], say)],
        headlines=[
            Headline(say("{letter}: {text}", letter=letter, text=each.label), each.figure, each.unit)
            for letter, tables in pair.items()
            for each in tables.horizon.leading(tables.margin, tables.load_kept)
        ],
        banners=_banners(pair, say),
        sections=[
            *([Section(say("Inputs that differ"), tables=[inputs])] if differing else []),
            Section(say("Summary"), tables=[compared(say("Item"), _outcome)]),
            Section(
                say("What to charge"),
                say("Prices are in {unit}.", unit=horizon.per_mwh) if is_one_currency else "",
                drawn(PlanCharts.prices, [*pair]),
                [compared(say("Tariff"), lambda each: each.price_list.by_name())],
            ),
            Section(
                say("What to buy"),
                "",
                drawn(lambda each: each.purchases(first.plan, second.plan), buying),
                [
                    compared(
                        horizon.energy_unit,
                        lambda each: _bought(each, pair),
                    )
                ],
            ),
        ],
        footer=say(
            "Made by dualtier {version}. Customers' response is modelled, not observed.",
            version=first.plan.version,
        ),
    )


def _what_differs(labels: list[str], say: Speaker) -> str:
    if not labels:
        return say("The two plans have the same inputs.")
    if len(labels) > _MOST_NAMED:
        return say("The two plans differ in {count} inputs, which are listed below.", count=len(labels))
    return say("The two plans differ in these inputs: {inputs}.", inputs=say.listed(labels))


def _banners(pair: dict[str, PlanTables], say: Speaker) -> list[Banner]:
    """One that both plans have is given once."""
    own = {letter: banners(tables.plan, say) for letter, tables in pair.items()}
    return [
        replace(
            each,
            text=say(
                "{letter}: {text}", letter=say.listed(key for key in own if each in own[key]), text=each.text
            ),
        )
        for each in dict.fromkeys(own["A"] + own["B"])
    ]


def _bought(tables: PlanTables, pair: dict[str, PlanTables]) -> dict[str, Cell]:
    """Of a source that only the other plan has, it buys nothing."""
    unused: dict[str, Cell] = {
        str(row[0]): energy(0) for each in pair.values() for row in each.purchases().rows
    }
    return unused | {str(row[0]): row[1] for row in tables.purchases().rows} if tables.plan.spot else {}


def _outcome(tables: PlanTables) -> dict[str, Cell]:
    plan, say, horizon = tables.plan, tables.say, tables.horizon
    return {
        say.listed([say("Margin"), horizon.per_mwh]): price(tables.margin),
        say("Load kept"): percent(tables.load_kept),
        say.listed([say("Expected profit"), horizon.money_unit]): horizon.money(plan.expected_profit),
        say.listed([horizon.bad_profit, horizon.money_unit]): horizon.money(plan.bad_day_profit),
        say.listed([say("Demand"), horizon.energy_unit]): horizon.energy(sum(plan.demand)),
        say("Under contract"): percent(contract_cover(plan)),
    }


def _difference(one: Cell, other: Cell) -> Cell:
    if (
        isinstance(one, Figure)
        and isinstance(other, Figure)
        and one.value is not None
        and other.value is not None
    ):
        return Figure(round(other.value - one.value, 9), one.style)
    return ""
