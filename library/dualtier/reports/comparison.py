"""Two plans, side by side."""

from collections.abc import Callable
from dataclasses import replace

from dualtier.plan.sources import contract_cover
from dualtier.reports.blocks import (
    Cell,
    Figure,
    Report,
    Section,
    Table,
    energy,
    money,
    number,
    percent,
)
from dualtier.reports.language import Speaker
from dualtier.reports.plan_charts import PlanCharts
from dualtier.reports.plan_report import cautions, footer
from dualtier.reports.plan_tables import PlanTables


def comparison(first: PlanTables, second: PlanTables, say: Speaker) -> Report:
    pair, comparable = {"A": first, "B": second}, first.plan.currency == second.plan.currency

    def compared(heading: str, figures: Callable[[PlanTables], dict[str, Cell]]) -> Table:
        one, other = figures(first), figures(second)
        rows = [[name, one.get(name, "–"), other.get(name, "–")] for name in one | other]
        return Table(
            [heading, *pair, "B − A"], [[*row, _difference(*row[1:]) if comparable else ""] for row in rows]
        )

    def outcome(tables: PlanTables) -> dict[str, Cell]:
        plan, scenario = tables.plan, tables.scenario
        return {
            say.listed([say("Expected profit"), tables.per_day]): money(plan.expected_profit),
            say.listed([say("Profit on bad days"), tables.per_day]): money(plan.bad_day_profit),
            say.listed([say("Demand"), say("MWh a day")]): energy(sum(plan.demand)),
            say("Under contract"): percent(contract_cover(plan)),
            say("Risk aversion"): number(scenario.risk.aversion),
            say("Confidence"): percent(scenario.risk.confidence),
            say("Contract cap"): percent(scenario.market.max_contract_share),
            say("Rival's price"): number(getattr(scenario.retail.choice, "rival_price", None)),
        }

    figures = compared(say("Item"), outcome)
    tariffs = compared(
        say("Tariff"), lambda each: {say.listed([*map(str, row[:2])]): row[2] for row in each.tariffs().rows}
    )
    purchases = compared(
        say("MWh a day"), lambda each: {str(row[0]): row[1] for row in each.purchases().rows}
    )
    drawn = {letter: PlanCharts(tables) for letter, tables in pair.items()}
    prices = [replace(each.prices(), title=letter, small=True) for letter, each in drawn.items()]
    bought = [
        replace(each.purchases(second.plan if letter == "A" else first.plan), title=letter, small=True)
        for letter, each in drawn.items()
        if pair[letter].plan.spot
    ]
    return Report(
        kind=say("Two plans compared"),
        title=" · ".join(dict.fromkeys(tables.plan.scenario_name for tables in pair.values())),
        lead=[
            say("Plan {letter} is for “{name}”.", letter=letter, name=each.plan.scenario_name)
            for letter, each in pair.items()
        ],
        headlines=[],
        cautions=[
            replace(caution, text=f"{letter}: {caution.text}")
            for letter, tables in pair.items()
            for caution in cautions(tables.plan, say)
        ],
        sections=[
            Section(say("Summary"), tables=[figures]),
            Section(say("What to charge"), "", prices, [tariffs]),
            Section(say("What to buy"), "", bought, [purchases]),
        ],
        footer=footer(first.plan.version, say),
    )


def _difference(one: Cell, other: Cell) -> Cell:
    if (
        isinstance(one, Figure)
        and isinstance(other, Figure)
        and one.value is not None
        and other.value is not None
    ):
        return Figure(other.value - one.value, one.style)
    return ""
