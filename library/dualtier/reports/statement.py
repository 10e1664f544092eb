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
from dualtier.reports.statement_sheets import COSTS, amount, metered, per_mwh, statement_sheets
from dualtier.scenario.schema import Scenario
from dualtier.settlement.statement import SettledAccount, SettledMonth


def statement_report(statement: Statement, scenario: Scenario, say: Speaker) -> Report:
    months, currency, customers = statement.months, say.currency(statement.currency), statement.customers()
    sold, revenue, profit = map(statement.total, ("energy", "revenue", "profit"))
    served = [each for each in customers if each.energy]
    return Report(
        kind=say("Settlement statement"),
        title=statement.scenario_name,
        lead=list(_lead(statement, served, profit, say)),
        headlines=[
            Headline(say("Margin per MWh"), per_mwh(profit, sold), say("{currency}/MWh", currency=currency)),
            Headline(say("Profit"), money(profit), currency),
            Headline(say("Revenue"), money(revenue), currency),
            Headline(say("Energy sold"), energy(sold), say("MWh")),
        ],
        banners=list(warned_of(statement.warnings, say)),
        sections=[
            *([_by_month(statement, say)] if len(months) > 1 else []),
            *(_month(month, statement, say) for month in months),
            *(_rankings(served, statement, say) if served else []),
        ],
        footer=say(
            "Made by dualtier {version}, from the meters and prices given. Check it against the exchange's "
            "statement.",
            version=statement.version,
        ),
        sheets=lambda: statement_sheets(statement, say),
    )


def _lead(statement: Statement, served: list[SettledAccount], profit: float, say: Speaker) -> Iterator[str]:
    first, last = statement.months[0].month, statement.months[-1].month
    yield say(
        "{months}: the profit is {profit} {currency}, on {energy} MWh. Customers with load: {count:,}.",
        months=first if first == last else say("{first} to {last}", first=first, last=last),
        profit=money(profit),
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
            name=losers[0].name,
        )


def _by_month(statement: Statement, say: Speaker) -> Section:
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
    return Section(say("Month by month"), note, tables=[TableBlock(columns, rows)])


def _month(month: SettledMonth, statement: Statement, say: Speaker) -> Section:
    bought, currency = statement.bought[month.month], say.currency(statement.currency)
    volumes = {
        "contracts": bought.contracted,
        "day_ahead": bought.declared,
        "real_time": month.energy - bought.declared,
        "fees": month.energy,
    }
    rows: list[list[Cell]] = [
        [say("Revenue"), metered(month.energy), per_mwh(month.revenue, month.energy), amount(month.revenue)]
    ]
    for line, label in COSTS.items():
        cost, volume = getattr(month, line), volumes.get(line)
        # Where some was declared, the real-time volume is a net of both signs, and has no mean price.
        mean = price(None) if line == "real_time" and bought.declared else per_mwh(cost, volume or 0)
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


def _rankings(by_profit: list[SettledAccount], statement: Statement, say: Speaker) -> Iterator[Section]:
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
    names = [each.name for _rank, each in shown]
    chart = Chart(say("Profit by customer"), "", say.currency(statement.currency), bars, names, sideways=True)
    meaning = _(
        "A customer's profit is its bill, less its own load at real-time prices, less its share by energy of "
        "all other costs."
    )
    yield Section(
        say("Customers by profit"),
        say(sentences(meaning, left_out)),
        [chart],
        [_ranking(shown, statement, say)],
    )
    shown, left_out = ends_of(sorted(by_profit, key=lambda each: each.margin or 0), say)
    yield Section(say("Customers by margin per MWh"), left_out, tables=[_ranking(shown, statement, say)])


def _ranking(shown: list[tuple[str, SettledAccount]], statement: Statement, say: Speaker) -> TableBlock:
    columns = [say("Rank"), say("Customer"), say("Package"), say("MWh"), say("Mean price")]
    rows: list[list[Cell]] = [
        [
            rank,
            each.name,
            say.package(statement.packages[each.name]),
            energy(each.energy),
            per_mwh(each.revenue, each.energy),
            per_mwh(each.spot_cost, each.energy),
            money(each.profit),
            price(each.margin),
        ]
        for rank, each in shown
    ]
    return TableBlock([*columns, say("Spot cost per MWh"), say("Profit"), say("Margin per MWh")], rows)
