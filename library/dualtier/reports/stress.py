"""The report of a plan under shocks."""

from collections.abc import Iterator

from dualtier.documents.messages import template
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Cell,
    Headline,
    Report,
    Section,
    Table,
    money,
    number,
    spans,
)
from dualtier.reports.charts import Chart, Series
from dualtier.reports.language import Speaker
from dualtier.reports.plan_tables import day_names
from dualtier.reports.studies import study_report, units
from dualtier.scenario.schema import Scenario
from dualtier.studies.shocks import Shock
from dualtier.studies.stress import Stress


def stress_report(stress: Stress, scenario: Scenario, say: Speaker) -> Report:
    (per_day, note), cases = units(stress, say), stress.cases
    names = [say.gloss("shock", each.name) or each.name for each in cases]
    worst = min(range(len(cases)), key=lambda index: cases[index].expected_profit)
    rows: list[list[Cell]] = [
        [
            name,
            money(each.expected_profit),
            money(each.change),
            money(each.bad_day_profit),
            say.listed([*_effects(each.shock, scenario, say)]),
        ]
        for name, each in zip(names, cases, strict=True)
    ]
    table = Table(
        [say("Shock"), say("Expected profit"), say("Change"), say("Profit on bad days"), say("What changes")],
        rows,
    )
    series = [
        Series(say("Expected profit"), [each.expected_profit for each in cases], "bars", charts.BLUE),
        Series(say("Profit on bad days"), [each.bad_day_profit for each in cases], "bars", charts.ORANGE),
    ]
    chart = Chart(
        say("Profit under each shock"), "", per_day, series, names, sideways=True, side_by_side=True
    )
    daily = Table(
        [say("Price day"), *names],
        [
            [day, *(money(each.profit_by_day[index]) for each in cases)]
            for index, day in enumerate(day_names(scenario, say))
        ],
    )
    hurt = say(
        "“{name}” hurts most: it costs {cost} {unit}.",
        name=names[worst],
        cost=money(-cases[worst].change),
        unit=per_day,
    )
    return study_report(
        stress,
        say,
        kind=say("What breaks it?"),
        lead=[
            hurt if worst else say("None of these shocks lowers the expected profit."),
            say("The plan is held still: customers keep their packages, and no contract is bought or sold."),
        ],
        headlines=[
            Headline(names[index], money(cases[index].expected_profit), per_day)
            for index in dict.fromkeys((0, worst))
        ],
        sections=[Section(say("The plan under shocks"), note, [chart], [table])],
        sheets={say("Shock"): table, say("Daily profit"): daily},
    )


def _effects(shock: Shock, scenario: Scenario, say: Speaker) -> Iterator[str]:
    if shock.periods:
        yield from spans([period in shock.periods for period in range(scenario.market.periods)])
    if shock.markets != "both":
        yield say("Intra-provincial spot") if shock.markets == "intra" else say("Inter-provincial spot")
    wording = {
        "price": template("prices at {value}"),
        "price_factor": template("prices × {value}"),
        "price_shift": template("prices moved by {value}"),
        "inter_fill_ratio": template("fill ratio at {value}"),
        "congestion_factor": template("congestion × {value}"),
        "load_factor": template("load × {value}"),
    }
    for field, value in shock.model_dump(include=set(wording), exclude_defaults=True).items():
        yield say(wording[field], value=number(value))
