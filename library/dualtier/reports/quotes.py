"""The report of quotes for many prospects: a ranked table."""

from collections.abc import Iterable
from statistics import median

from dualtier.documents.messages import _, sentences
from dualtier.planning.studies.quote_many import ProspectQuote, Quotes
from dualtier.reports import charts
from dualtier.reports.blocks import Cell, Headline, Report, Section, TableBlock, number, price
from dualtier.reports.charts import Chart, Series
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.rankings import ends_of
from dualtier.reports.studies import study_report
from dualtier.scenario.schema import Scenario


def quotes_report(result: Quotes, scenario: Scenario, say: Speaker) -> Report:
    horizon, prices = Horizon.of(result, say), result.prices
    unit = horizon.per_mwh
    shown, left_out = ends_of(result.quotes, say)
    bars = Series(
        say("Break-even price"), [each.break_even_price for _rank, each in shown], "bars", charts.BLUE
    )
    names = [each.name for _rank, each in shown]
    chart = Chart(say("Break-even price by prospect"), "", unit, [bars], names, sideways=True)
    meaning = _(
        "Prices are in {unit}. Each prospect is priced as if it were the only one to sign. Ask more than its "
        "break-even price, or more than its break-even fee over spot, and never less than its spot cost and "
        "fees.",
        unit=unit,
    )
    labels = say("Lowest break-even price"), say("Median break-even price"), say("Highest break-even price")
    spread = (prices[0], median(prices), prices[-1]) if prices else ()
    return study_report(
        result,
        say,
        kind=say("What can I offer these customers?"),
        lead=[
            _lead(result, unit, say),
            say("The margin and the load kept are those of your plan as it stands."),
        ],
        headlines=[Headline(label, price(value), unit) for label, value in zip(labels, spread, strict=False)],
        sections=[
            Section(
                say("Prospects, cheapest to serve first"),
                say(sentences(meaning, left_out)),
                [chart],
                [_table(shown, horizon)],
            )
        ],
        sheets={
            say("Quotes"): _table(
                ((number(rank), each) for rank, each in enumerate(result.quotes, 1)), horizon
            )
        },
    )


def _lead(result: Quotes, unit: str, say: Speaker) -> str:
    if not (prices := result.prices):
        return say("No prospect can be served. The warnings say why.")
    return say(
        "Break-even fixed prices run from {lowest} {unit} for “{first}” to {highest} for “{last}”.",
        lowest=price(prices[0]),
        highest=price(prices[-1]),
        unit=unit,
        first=result.quotes[0].name,
        last=result.quotes[len(prices) - 1].name,
    )


def _table(ranked: Iterable[tuple[Cell, ProspectQuote]], horizon: Horizon) -> TableBlock:
    say = horizon.say
    columns = [
        say("Rank"),
        say("Customer"),
        horizon.energy_unit,
        say("Break-even price"),
        say("Break-even fee over spot"),
        say("Spot cost"),
        say("Market fees"),
    ]
    rows: list[list[Cell]] = [
        [
            rank,
            each.name,
            horizon.energy(each.energy),
            *map(price, (each.break_even_price, each.break_even_fee, each.spot_cost, each.fees)),
            *map(price, (each.expected_cost, each.risk_premium)),
        ]
        for rank, each in ranked
    ]
    return TableBlock([*columns, say("Expected cost"), say("Risk premium")], rows)
