"""The report of a frontier."""

from dualtier.plan.sources import contract_cover
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Headline,
    Report,
    Section,
    Table,
    money,
    number,
    percent,
)
from dualtier.reports.charts import Chart, Series
from dualtier.reports.language import Speaker
from dualtier.reports.plan_tables import PlanTables
from dualtier.reports.studies import study_report, units
from dualtier.scenario.schema import Scenario
from dualtier.studies.frontier import Frontier


def frontier_report(frontier: Frontier, scenario: Scenario, say: Speaker) -> Report:
    (per_day, note), points = units(frontier, say), frontier.points
    bold, safe = points[0].plan, points[-1].plan
    cost = (bold.expected_profit or 0) - (safe.expected_profit or 0)
    gain = (safe.bad_day_profit or 0) - (bold.bad_day_profit or 0)
    table = Table(
        [say("Risk aversion"), say("Expected profit"), say("Profit on bad days"), say("Under contract")],
        [
            [
                number(each.aversion),
                money(each.plan.expected_profit),
                money(each.plan.bad_day_profit),
                percent(contract_cover(each.plan)),
            ]
            for each in points
        ],
    )
    labels = [say("Aversion {value}", value=number(each.aversion)) for each in points]
    curve = [
        {"x": each.plan.bad_day_profit, "y": each.plan.expected_profit, "label": label}
        for each, label in zip(points, labels, strict=True)
    ]
    axes = (say.listed([name, per_day]) for name in (say("Profit on bad days"), say("Expected profit")))
    chart = Chart(
        say("Expected profit against profit on bad days"),
        next(axes),
        next(axes),
        [Series(say("The best plan at each aversion"), curve, "points", charts.BLUE)],
    )
    by_point = [PlanTables(each.plan, scenario, say).tariffs() for each in points]
    tariffs = Table(
        [*by_point[0].columns[:2], *(str(number(each.aversion)) for each in points)],
        [
            [*rows[0][:2], *(row[2] for row in rows)]
            for rows in zip(
                *(sorted(each.rows, key=lambda row: str(row[:2])) for each in by_point), strict=True
            )
        ],
    )
    return study_report(
        frontier,
        say,
        kind=say("What does safety cost?"),
        lead=[
            say(
                "From the boldest plan to the safest, you give up {cost} {unit} on average, and gain "
                "{gain} on bad days.",
                cost=money(cost),
                unit=per_day,
                gain=money(gain),
            )
        ],
        headlines=[
            Headline(say("Given up on average"), money(cost), per_day),
            Headline(say("Gained on bad days"), money(gain), per_day),
        ],
        sections=[
            Section(say("The frontier"), note, [chart], [table]),
            Section(say("Tariffs by aversion"), tables=[tariffs]),
        ],
        sheets={say("The frontier"): table, say("Tariffs by aversion"): tariffs},
    )
