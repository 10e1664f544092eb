"""A book's statement: that of a scenario, with profit by day, gain by trade, cover and the bills."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from dualtier.book.calendar import days_of_months
from dualtier.book.labels import customer_title
from dualtier.book.schema import Book
from dualtier.book.statement_schema import BookStatement
from dualtier.reports import statement as views
from dualtier.reports.blocks import Cell, Report, Section, Sheets, TableBlock, energy, price
from dualtier.reports.book.bills import bill_sheets
from dualtier.reports.book.cover import cover_table, gaps_by_period
from dualtier.reports.book.frame import book_report, money_note, signed_bars
from dualtier.reports.charts import Chart
from dualtier.reports.language import Speaker
from dualtier.reports.rankings import ends_of
from dualtier.reports.statement_sheets import Roster, amount, per_mwh, statement_sheets


def book_statement_report(statement: BookStatement, book: Book, say: Speaker) -> Report:
    """It leads with the latest month, as that is the one which a desk is working on."""
    months, roster = statement.months, _roster(statement, say)
    latest = statement.model_copy(update={"months": months[-1:]})
    is_whole = months[-1].days == len(days_of_months(months[-1].month))
    name = months[-1].month
    label = say("Profit in {month}", month=name) if is_whole else say("Profit in {month} so far", month=name)
    margin, profit, *others = views.headlines(latest, label, say)
    return book_report(
        statement,
        say,
        kind=say("Provisional statement") if statement.provisional else say("Settlement statement"),
        headlines=[profit, margin, *others],
        lead=list(views.lead(statement, roster, say)),
        sections=[
            *views.by_month(statement, say),
            *(
                views.month_section(each, each.contracted, each.bought_day_ahead, statement.currency, say)
                for each in reversed(months)
            ),
            _by_day(statement, say),
            *_by_trade(statement, say),
            Section(
                say("Contract cover"),
                money_note(statement, say),
                tables=[cover_table(months, say), *gaps_by_period(months, say)],
            ),
            *views.rankings(statement, roster, say),
        ],
        footer=views.footer(statement.version, say),
        sheets=lambda: _sheets(statement, roster, say),
    )


def _roster(statement: BookStatement, say: Speaker) -> Roster:
    packages: dict[str, dict[str, None]] = defaultdict(dict)
    for account in (account for month in statement.months for account in month.accounts):
        packages[account.name] |= dict.fromkeys(bill.package for bill in account.bills if bill.package)
    names = statement.customer_names
    return Roster(
        [say("Customer id"), say("Customer"), say("Package")],
        {key: [key, names.get(key, ""), " / ".join(own)] for key, own in packages.items()},
        {key: customer_title(key, names.get(key)) for key in packages},
    )


def _days(statement: BookStatement, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [day.date, energy(day.energy), amount(day.profit), per_mwh(day.profit, day.energy)]
        for month in statement.months
        for day in month.by_day
    ]
    return TableBlock([say("Date"), say("MWh"), say("Profit"), say("Margin per MWh")], rows)


def _by_day(statement: BookStatement, say: Speaker) -> Section:
    days = [day for month in statement.months for day in month.by_day]
    bars = signed_bars([day.profit for day in days], say("Profit"), say("Loss"))
    chart = Chart(
        say("Daily profit"), "", say.currency(statement.currency), bars, [str(d.date) for d in days]
    )
    return Section(
        say("Profit on each day"),
        say("The refund, the recovery on cover and what caps take off are shared among the days by energy."),
        [chart],
        [replace(_days(statement, say), caption=say("Daily tables"), is_folded=True)],
    )


def _groups(statement: BookStatement, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [month.month, each.group or say("No group"), energy(each.energy), amount(each.gain)]
        for month in statement.months
        for each in month.groups
    ]
    return TableBlock([say("Month"), say("Group"), say("MWh"), say("Gain")], rows)


def _trades(statement: BookStatement, say: Speaker) -> TableBlock:
    trades = [(month.month, trade) for month in statement.months for trade in month.trades]
    rows: list[list[Cell]] = [
        [each.id, month, amount(each.gain), energy(each.energy), price(each.price), each.group or ""]
        for month, each in sorted(trades, key=lambda pair: pair[1].gain)
    ]
    return TableBlock([say("Trade"), say("Month"), say("Gain"), say("MWh"), say("Price"), say("Group")], rows)


def _by_trade(statement: BookStatement, say: Speaker) -> Iterator[Section]:
    if (trades := _trades(statement, say)).rows:
        shown, left_out = ends_of(trades.rows, say)
        meaning = say("A trade gains its volume at the reference price less its own. Sales are negative.")
        yield Section(
            say("Gain by group and by trade"),
            say.sentences(meaning, money_note(statement, say)),
            tables=[
                _groups(statement, say),
                replace(trades, rows=[row for _rank, row in shown], caption=left_out),
            ],
        )


def _sheets(statement: BookStatement, roster: Roster, say: Speaker) -> Sheets:
    sheets = statement_sheets(statement, roster, say) | {
        say("Daily profit"): _days(statement, say),
        say("Gain by trade"): _trades(statement, say),
        say("Gain by group"): _groups(statement, say),
        say("Contract cover"): cover_table(statement.months, say),
    }
    return {**sheets, **bill_sheets(statement, say)}
