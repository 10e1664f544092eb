"""Each customer's bill, on a page that shows no other customer and none of the desk's costs."""

import re
from collections import defaultdict

from dualtier.book.calendar import days_of_months
from dualtier.book.labels import customer_title
from dualtier.book.statement_schema import Bill, BookStatement
from dualtier.reports.blocks import Cell, Page, TableBlock
from dualtier.reports.language import Speaker
from dualtier.reports.statement_sheets import amount, metered, per_mwh

_MOST_SHEETS = 200  # more make a workbook slow to open
_PAGES_TO_A_SHEET = 1000  # Excel allows 1,026 page breaks
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f\U00010000-\U0010ffff]")


def bill_sheets(statement: BookStatement, say: Speaker) -> dict[str, list[Page]]:
    """A sheet for each customer. Where they are too many for that, a printed page for each."""
    bills: dict[str, list[Bill]] = defaultdict(list)
    for account in (account for month in statement.months for account in month.accounts):
        bills[account.name] += account.bills
    unfinished = {each.month for each in statement.months if each.days < len(days_of_months(each.month))}
    titles = [customer_title(key, statement.customer_names.get(key)) for key in bills]
    pages = [_page(key, own, unfinished, statement, say) for key, own in bills.items()]
    if len(pages) <= _MOST_SHEETS:
        return {
            _NOT_IN_A_NAME.sub(" ", f"{number}. {title}")[:_LONGEST_NAME].rstrip(): [page]
            for number, (title, page) in enumerate(zip(titles, pages, strict=True), 1)
        }
    return {
        say("Bills {first} to {last}", first=start + 1, last=start + len(part)): part
        for start in range(0, len(pages), _PAGES_TO_A_SHEET)
        for part in [pages[start : start + _PAGES_TO_A_SHEET]]
    }


def _page(key: str, bills: list[Bill], unfinished: set[str], statement: BookStatement, say: Speaker) -> Page:
    """It names neither the book nor its months' profit, which are the desk's own affair."""
    currency = say.currency(statement.currency)
    lines = [
        say("Customer id: {id}", id=key),
        *([say("Customer: {name}", name=name)] if (name := statement.customer_names.get(key)) else []),
        say("Money is in {currency}.", currency=currency),
    ]
    if missing := sum(bill.days_missing for bill in bills):
        lines.append(say("Provisional. Days with no reading, which are billed as 0: {days}.", days=missing))
    if months := sorted(unfinished & {f"{bill.end:%Y-%m}" for bill in bills}):
        lines.append(say("Provisional. Not all days of {months} are settled yet.", months=say.listed(months)))
    rows: list[list[Cell]] = [[bill.package or "", bill.start, bill.end, *_figures([bill])] for bill in bills]
    columns = [say("Package"), say("From"), say("To"), say("MWh"), say("Taken off by the cap")]
    return Page(
        say("Electricity bill"),
        lines,
        TableBlock(
            [*columns, say("Mean price per MWh"), say("Amount due")],
            [*rows, [say("In all"), "", "", *_figures(bills)]],
            has_total=True,
        ),
    )


def _figures(bills: list[Bill]) -> list[Cell]:
    """Each bill is rounded to the cent first, so that the total is the sum of what is printed."""
    energy, due = sum(bill.energy for bill in bills), sum(round(bill.amount, 2) for bill in bills)
    capped = sum(round(bill.before_cap - bill.amount, 2) for bill in bills)
    return [metered(energy), amount(capped), per_mwh(due, energy), amount(due)]
