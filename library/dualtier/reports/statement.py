"""The report of a settlement: each month as a statement, and then the customers, losers first."""

from collections.abc import Iterator

from dualtier.documents.messages import _, sentences
from dualtier.planning.statement.schema import Statement
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Cell,
    Headline,
    Report,
    Section,
    TableBlock,
    energy,
    money,
    price,
    warned_of,
)
from dualtier.reports.charts import Chart, Series
from dualtier.reports.language import Speaker
from dualtier.reports.rankings import ends_of
from dualtier.reports.statement_sheets import COSTS, Roster, amount, metered, per_mwh, statement_sheets
from dualtier.scenario.schema import Scenario
from dualtier.settlement.statement import SettledAccount, SettledMonth, SettledMonths


def statement_report(statement: Statement, scenario: Scenario, say: Speaker) -> Report:
    roster = Roster(
        [say("Customer"), say("Package")],
        {name: [name, say.package(package)] for name, package in statement.packages.items()},
        {name: name for name in statement.packages},
    )
    return Report(
        kind=say("Settlement statement"),
        title=statement.scenario_name,
        lead=list(lead(statement, roster, say)),
        headlines=headlines(statement, say("Profit"), say),
        banners=list(warned_of(statement.warnings, say)),
        sections=[
            *by_month(statement, say),
            *(
                month_section(month, bought.contracted, bought.declared, statement.currency, say)
                for month in statement.months
                for bought in [statement.bought[month.month]]
            ),
            *rankings(statement, roster, say),
        ],
        footer=footer(statement.version, say),
        sheets=lambda: statement_sheets(statement, roster, say),
    )


def headlines(statement: SettledMonths, profit_label: str, say: Speaker) -> list[Headline]:
    currency = say.currency(statement.currency)
    sold, revenue, profit = map(statement.total, ("energy", "revenue", "profit"))
    return [
        Headline(say("Margin per MWh"), per_mwh(profit, sold), say("{currency}/MWh", currency=currency)),
        Headline(profit_label, money(profit), currency),
        Headline(say("Revenue"), money(revenue), currency),
        Headline(say("Energy sold"), energy(sold), say("MWh")),
    ]


def footer(version: str, say: Speaker) -> str:
    return say(
        "Made by dualtier {version}, from the meters and prices given. Check it against the exchange's "
        "statement.",
        version=version,
    )


def lead(statement: SettledMonths, roster: Roster, say: Speaker) -> Iterator[str]:
    served = _served(statement)
    yield say(
        "{months}: the profit is {profit} {currency}, on {energy} MWh. Customers with load: {count:,}.",
        months=say.span(statement.months[0].month, statement.months[-1].month),
        profit=money(statement.total("profit")),
        currency=say.currency(statement.currency),
        energy=energy(sum(each.energy for each in served)),
        count=len(served),
    )
    if losers := [each for each in served if each.profit < 0]:
        yield say(
            "You lost money on {count:,} of them, {loss} {currency} in all, and most on “{name}”.",
            count=len(losers),
            loss=money(-sum(each.profit for each in losers)),
            currency=say.currency(statement.currency),
            name=roster.titles[losers[0].name],
        )


def by_month(statement: SettledMonths, say: Speaker) -> Iterator[Section]:
    rows: list[list[Cell]] = [
        [
            month.month,
            energy(month.energy),
            money(month.revenue),
            money(month.profit),
            per_mwh(month.profit, month.energy),
        ]
        for month in statement.months
    ]
    columns = [say("Month"), say("MWh"), say("Revenue"), say("Profit"), say("Margin per MWh")]
    note = say("Money is in {currency}.", currency=say.currency(statement.currency))
    if len(rows) > 1:
        yield Section(say("Month by month"), note, tables=[TableBlock(columns, rows)])


def month_section(
    month: SettledMonth, contracted: float, declared: float, currency: str, say: Speaker
) -> Section:
    currency = say.currency(currency)
    volumes = {
        "contracts": contracted,
        "day_ahead": declared,
        "real_time": month.energy - declared,
        "fees": month.energy,
    }
    rows: list[list[Cell]] = [
        [say("Revenue"), metered(month.energy), per_mwh(month.revenue, month.energy), amount(month.revenue)]
    ]
    for line, label in COSTS.items():
        cost, volume = getattr(month, line), volumes.get(line)
        # Where some was declared, the real-time volume is a net of both signs, and has no mean price.
        mean = price(None) if line == "real_time" and declared else per_mwh(cost, volume or 0)
        rows.append([say(label), metered(volume), mean, amount(-cost)])
    rows.append(
        [say("Profit"), metered(month.energy), per_mwh(month.profit, month.energy), amount(month.profit)]
    )
    return Section(
        say("Statement for {month}", month=month.month),
        say("Days settled: {days}. What you pay is negative.", days=month.days),
        tables=[
            TableBlock(
                [say("Item"), say("MWh"), say("{currency}/MWh", currency=currency), currency], rows, True
            )
        ],
    )


def rankings(statement: SettledMonths, roster: Roster, say: Speaker) -> Iterator[Section]:
    if not (by_profit := _served(statement)):
        return
    shown, left_out = ends_of(by_profit, say)
    bars = [
        Series(
            name,
            [each.profit if (each.profit < 0) == lost else None for _rank, each in shown],
            "bars",
            colour,
        )
        for name, lost, colour in ((say("Loss"), True, charts.RED), (say("Profit"), False, charts.BLUE))
    ]
    names = [roster.titles[each.name] for _rank, each in shown]
    chart = Chart(say("Profit by customer"), "", say.currency(statement.currency), bars, names, sideways=True)
    meaning = _(
        "A customer's profit is its bill, less its own load at real-time prices, less its share by energy of "
        "all other costs."
    )
    yield Section(
        say("Customers by profit"),
        say(sentences(meaning, left_out)),
        [chart],
        [_ranking(shown, roster, say)],
    )
    shown, left_out = ends_of(sorted(by_profit, key=lambda each: each.margin or 0), say)
    yield Section(say("Customers by margin per MWh"), left_out, tables=[_ranking(shown, roster, say)])


def _served(statement: SettledMonths) -> list[SettledAccount]:
    return [each for each in statement.customers() if each.energy]


def _ranking(shown: list[tuple[str, SettledAccount]], roster: Roster, say: Speaker) -> TableBlock:
    """What they are ranked by comes first, where a phone shows it."""
    columns = [say("Rank"), say("Customer"), say("Profit"), say("Margin per MWh"), say("MWh")]
    rows: list[list[Cell]] = [
        [
            rank,
            roster.titles[each.name],
            money(each.profit),
            price(each.margin),
            energy(each.energy),
            per_mwh(each.revenue, each.energy),
            per_mwh(each.spot_cost, each.energy),
            roster.cells[each.name][-1],
        ]
        for rank, each in shown
    ]
    return TableBlock([*columns, say("Mean price"), say("Spot cost per MWh"), roster.columns[-1]], rows)
