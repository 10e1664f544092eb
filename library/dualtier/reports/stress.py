"""The report of a plan under shocks."""

from collections.abc import Iterator

from dualtier.documents.display import spans
from dualtier.documents.messages import _, template
from dualtier.planning.studies.shocks import Shock
from dualtier.planning.studies.stress import Stress
from dualtier.reports import charts
from dualtier.reports.blocks import Cell, Headline, Report, Section, TableBlock, number
from dualtier.reports.charts import Chart, Series
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.plan_tables import outcome_names
from dualtier.reports.studies import study_report
from dualtier.scenario.schema import Scenario

# The usual shocks, by the names that they have in a result.
_AT_MADE_UP_PRICES = {
    "Evening prices at a cap": _("Evening price spike"),
    "Negative prices at midday": _("Negative prices at midday"),
}
_USUAL = _AT_MADE_UP_PRICES | {
    str(title): title
    for title in (
        _("As planned"),
        _("Prices 30% higher"),
        _("Prices 30% lower"),
        _("No inter-provincial bid clears"),
        _("Congestion three times as dear"),
        _("Load 10% above plan"),
        _("Load 10% below plan"),
    )
}


def stress_report(stress: Stress, scenario: Scenario, say: Speaker) -> Report:
    horizon, cases = Horizon.of(stress, say), stress.cases
    names = [say(_USUAL[each.name]) if each.name in _USUAL else each.name for each in cases]
    worst = min(range(len(cases)), key=lambda index: cases[index].expected_profit)
    rows: list[list[Cell]] = [
        [
            name,
            horizon.money(each.expected_profit),
            horizon.money(each.change),
            horizon.money(each.bad_day_profit),
            say.listed(_effects(each.shock, scenario, say)),
        ]
        for name, each in zip(names, cases, strict=True)
    ]
    table = TableBlock(
        [say("Shock"), say("Expected profit"), say("Change"), horizon.bad_profit, say("What changes")], rows
    )
    series = [
        Series(
            say("Expected profit"),
            horizon.scaled([each.expected_profit for each in cases]),
            "bars",
            charts.BLUE,
        ),
        Series(
            horizon.bad_profit, horizon.scaled([each.bad_day_profit for each in cases]), "bars", charts.ORANGE
        ),
    ]
    chart = Chart(
        say("Profit under each shock"),
        "",
        horizon.money_unit,
        series,
        names,
        sideways=True,
        side_by_side=True,
    )
    heading, outcomes = outcome_names(scenario, say)
    by_outcome = TableBlock(
        [heading, *names],
        [
            [outcome, *(horizon.money(each.profit_by_day[index]) for each in cases)]
            for index, outcome in enumerate(outcomes)
        ],
    )
    hurt = say(
        "“{name}” hurts most: it costs {cost} {unit}.",
        name=names[worst],
        cost=horizon.money(-cases[worst].change),
        unit=horizon.money_unit,
    )
    made_up = say(
        "The prices of the spike and of midday are made up from the catalog price, or are the history's "
        "extremes where those go further. They are not your market's limits: to try those, give your own "
        "shocks."
    )
    note = say.sentences(
        horizon.note,
        horizon.either(_("A shock hits every price day."), _("A shock lasts the whole month.")),
        made_up if any(each.name in _AT_MADE_UP_PRICES for each in cases) else None,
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
            Headline(
                say("Profit: {name}", name=names[index]),
                horizon.money(cases[index].expected_profit),
                horizon.money_unit,
            )
            for index in dict.fromkeys((0, worst))
        ],
        sections=[Section(say("The plan under shocks"), note, [chart], [table])],
        sheets={say("Shock"): table, horizon.either(_("Daily profit"), _("Monthly profit")): by_outcome},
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
