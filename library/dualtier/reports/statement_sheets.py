"""A statement's workbook. Totals, profits and margins are formulas, so that a trader can follow them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dualtier.documents.messages import _
from dualtier.reports.blocks import Cell, Figure, TableBlock, energy, number, price
from dualtier.reports.cell_references import cell, cells
from dualtier.reports.language import Speaker
from dualtier.settlement.statement import SettledAccount, SettledMonths

COSTS = {
    "contracts": _("Contracts for difference"),
    "day_ahead": _("Day-ahead market"),
    "real_time": _("Real-time market"),
    "fees": _("Market fees and allocations"),
    "refund": _("Margin refunded"),
    "cover_recovery": _("Recovery on cover"),
    "declaration_recovery": _("Recovery on declarations"),
}

amount = price  # a statement is checked to the cent

# Columns. Both kinds of sheet end in the revenue, the costs, the profit and the margin.
_MONTH, _ENERGY_OF_MONTH = 0, 2


@dataclass(frozen=True)
class Roster:
    """How a statement's accounts are shown. Both mappings are by an account's `name`."""

    columns: Sequence[str]
    cells: Mapping[str, Sequence[str]]
    titles: Mapping[str, str]  # in a sentence or a chart

    @property
    def energy_column(self) -> int:
        return 1 + len(self.columns)


def metered(mwh: float | None) -> Figure:
    """To the kWh."""
    return Figure(mwh, "volume")


def per_mwh(money: float, mwh: float, formula: str | None = None) -> Figure:
    return price(money / mwh if mwh else None, formula)


def statement_sheets(statement: SettledMonths, roster: Roster, say: Speaker) -> dict[str, TableBlock]:
    detail = say("Customers by month")
    by_month: list[tuple[Cell, SettledAccount]] = [
        (month.month, account)
        for month in statement.months
        for account in sorted(month.accounts, key=lambda account: account.profit)
    ]
    ranked: list[tuple[Cell, SettledAccount]] = [
        (number(rank), account) for rank, account in enumerate(statement.customers(), 1)
    ]
    return {
        say("Statement"): _months(statement, detail, len(by_month), roster.energy_column, say),
        detail: _accounts(say("Month"), by_month, statement, roster, say),
        say("Customers by profit"): _accounts(say("Rank"), ranked, statement, roster, say),
    }


def _months(statement: SettledMonths, detail: str, count: int, sold: int, say: Speaker) -> TableBlock:
    def of_accounts(row: int, column: int) -> str:
        """SUMIF would take 2026-01 for a date."""
        months, values = (cells(range(count), each, detail) for each in (_MONTH, column))
        return f"SUMPRODUCT(({months}={cell(row, _MONTH)})*{values})"

    rows: list[list[Cell]] = [
        [
            month.month,
            number(month.days),
            energy(month.energy, of_accounts(row, sold)),
            amount(month.revenue, of_accounts(row, sold + 1)),
            *(amount(getattr(month, line)) for line in COSTS),
        ]
        for row, month in enumerate(statement.months)
    ]
    columns = [say("Month"), say("Days"), say("MWh"), say("Revenue"), *map(say, COSTS.values())]
    return _with_profits(columns, rows, _ENERGY_OF_MONTH, say.currency(statement.currency), say)


def _accounts(
    first: str,
    accounts: list[tuple[Cell, SettledAccount]],
    statement: SettledMonths,
    roster: Roster,
    say: Speaker,
) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            label,
            *roster.cells[each.name],
            energy(each.energy),
            amount(each.revenue),
            amount(each.spot_cost),
            amount(each.revenue - each.spot_cost - each.profit),
        ]
        for label, each in accounts
    ]
    columns = [first, *roster.columns, say("MWh"), say("Revenue"), say("Spot cost")]
    return _with_profits(
        [*columns, say("Share of other costs")],
        rows,
        roster.energy_column,
        say.currency(statement.currency),
        say,
    )


def _with_profits(
    columns: list[str], rows: list[list[Cell]], sold: int, currency: str, say: Speaker
) -> TableBlock:
    """Adds the totals, the profit and the margin. After the column `sold` come the revenue and the costs."""
    revenue, profit = sold + 1, len(columns)
    values = [[each.value or 0 for each in row[sold:] if isinstance(each, Figure)] for row in rows]
    totals = [sum(column) for column in zip(*values, strict=True)]
    sums = [
        (energy if column == sold else amount)(total, f"SUM({cells(range(len(rows)), column)})")
        for column, total in enumerate(totals, sold)
    ]
    rows = [*rows, [say("In all"), *[""] * (sold - 1), *sums]]
    for index, (row, (mwh, bill, *costs)) in enumerate(zip(rows, [*values, totals], strict=True)):
        left = bill - sum(costs)
        row.append(amount(left, f"{cell(index, revenue)}-SUM({cells(index, range(revenue + 1, profit))})"))
        row.append(per_mwh(left, mwh, f"{cell(index, profit)}/{cell(index, sold)}"))
    in_money = [
        say("{name}, {currency}", name=name, currency=currency)
        for name in (*columns[revenue:], say("Profit"))
    ]
    return TableBlock([*columns[:revenue], *in_money, say("Margin per MWh")], rows, has_total=True)
