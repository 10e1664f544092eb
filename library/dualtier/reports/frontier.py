"""The report of a frontier."""

from collections.abc import Iterator

from dualtier.documents.messages import _, template
from dualtier.planning.plan.sources import contract_cover
from dualtier.planning.studies.frontier import Frontier
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Headline,
    Report,
    Section,
    TableBlock,
    number,
    percent,
    price,
    side_by_side,
)
from dualtier.reports.charts import Chart, Series
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.plan_tables import PlanTables
from dualtier.reports.studies import study_report
from dualtier.scenario.schema import Scenario

_NOTABLE_LOSS = 0.01  # of the base load


def frontier_report(frontier: Frontier, scenario: Scenario, say: Speaker) -> Report:
    horizon = Horizon.of(frontier, say)
    points = {each.aversion: PlanTables(each.plan, scenario, horizon) for each in frontier.points}
    bold, safe = points[min(points)], points[max(points)]
    table = TableBlock(
        [
            say("Risk aversion"),
            say.listed([say("Margin"), horizon.per_mwh]),
            say("Load kept"),
            say("Expected profit"),
            horizon.bad_profit,
            horizon.energy_unit,
            say("Under contract"),
        ],
        [
            [
                number(aversion),
                price(each.margin),
                percent(each.load_kept),
                horizon.money(each.plan.expected_profit),
                horizon.money(each.plan.bad_day_profit),
                horizon.energy(sum(each.plan.demand)),
                percent(contract_cover(each.plan)),
            ]
            for aversion, each in points.items()
        ],
    )
    tariffs = TableBlock(
        [say("Risk aversion"), *(str(number(each)) for each in points)],
        side_by_side([each.price_list.by_name() for each in points.values()]),
    )
    ends = [(template("{figure}, boldest plan"), bold), (template("{figure}, safest plan"), safe)]
    return study_report(
        frontier,
        say,
        kind=say("What does safety cost?"),
        lead=list(_trade_off(bold, safe)),
        headlines=[
            Headline(say(label, figure=each.label), each.figure, each.unit)
            for label, tables in ends
            for each in horizon.leading(tables.margin, tables.load_kept)
        ],
        sections=[
            Section(
                say("The frontier"), horizon.note, [_curve(points, horizon), _load_kept(points, say)], [table]
            ),
            Section(
                say("Tariffs by aversion"),
                say("Prices are in {unit}.", unit=horizon.per_mwh),
                tables=[tariffs],
            ),
        ],
        sheets={say("The frontier"): table, say("Tariffs by aversion"): tariffs},
    )


def _trade_off(bold: PlanTables, safe: PlanTables) -> Iterator[str]:
    say, horizon = bold.say, bold.horizon
    yield horizon.either(
        template(
            "From the boldest plan to the safest, you give up {cost} {unit} on average, and gain "
            "{gain} on bad days."
        ),
        template(
            "From the boldest plan to the safest, you give up {cost} {unit} on average, and gain "
            "{gain} in bad months."
        ),
        cost=horizon.money((bold.plan.expected_profit or 0) - (safe.plan.expected_profit or 0)),
        unit=horizon.money_unit,
        gain=horizon.money((safe.plan.bad_day_profit or 0) - (bold.plan.bad_day_profit or 0)),
    )
    if bold.load_kept - safe.load_kept >= _NOTABLE_LOSS:
        yield say(
            "Some of that safety comes from losing customers: the load falls from {bold} to {safe} {unit}.",
            bold=horizon.energy(sum(bold.plan.demand)),
            safe=horizon.energy(sum(safe.plan.demand)),
            unit=horizon.energy_unit,
        )


def _curve(points: dict[float, PlanTables], horizon: Horizon) -> Chart:
    say = horizon.say
    curve = [
        {
            "x": horizon.money(each.plan.bad_day_profit).value,
            "y": horizon.money(each.plan.expected_profit).value,
            "label": say(
                "Aversion {value}, keeps {kept}", value=number(aversion), kept=percent(each.load_kept)
            ),
        }
        for aversion, each in points.items()
    ]
    return Chart(
        horizon.either(
            _("Expected profit against profit on bad days"), _("Expected profit against profit in bad months")
        ),
        say.listed([horizon.bad_profit, horizon.money_unit]),
        say.listed([say("Expected profit"), horizon.money_unit]),
        [Series(say("The best plan at each aversion"), curve, "points", charts.BLUE)],
    )


def _load_kept(points: dict[float, PlanTables], say: Speaker) -> Chart:
    kept = [100 * each.load_kept for each in points.values()]
    series = [
        Series(say("Load kept"), kept, "bars", charts.BLUE),
        Series(say("Lost to the rival"), [100 - each for each in kept], "bars", charts.MIST),
    ]
    labels = [str(number(each)) for each in points]
    return Chart(say("Load kept at each aversion"), say("Risk aversion"), "%", series, labels, span=(0, 100))
