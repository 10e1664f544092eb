"""Months that have happened, as a result has them. Money is a month's total, and costs are positive."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from dualtier.documents.fields import ENERGY, TOTAL, Answer, about
from dualtier.documents.results import Columns, Figure, Result, columns, stacked
from dualtier.documents.shapes import Indices
from dualtier.settlement.bills import Bills
from dualtier.settlement.delivery import Delivery
from dualtier.settlement.lines import LINES

_ACCOUNT_LINES = ("energy", "revenue", "spot_cost", "profit")


class SettledAccount(Answer):
    """One customer in one month."""

    name: Annotated[str, about("As it was given.")]
    energy: Annotated[float, about("Its metered load.", ENERGY)]
    revenue: Annotated[float, about("Its bill, held to the price cap.", TOTAL)]
    spot_cost: Annotated[float, about("Its own load at the real-time price.", TOTAL)]
    profit: Annotated[
        float, about("Its bill, less its spot cost, less its share by energy of all other costs.", TOTAL)
    ]

    @property
    def margin(self) -> float | None:
        """Its profit on each MWh."""
        return self.profit / self.energy if self.energy else None


class MonthLines(Answer):
    """One calendar month, from its revenue down to its profit."""

    month: Annotated[str, about("As 2026-01.")]
    energy: Annotated[float, about("The metered load of all accounts.", ENERGY)]
    revenue: Annotated[float, about("Their bills.", TOTAL)]
    day_ahead: Annotated[float, about("The declared energy at the day-ahead price.", TOTAL)]
    real_time: Annotated[float, about("The load less what was declared, at the real-time price.", TOTAL)]
    contracts: Annotated[float, about("Their volume at their price less the reference price.", TOTAL)]
    fees: Annotated[float, about("Market fees and allocations.", TOTAL)]
    refund: Annotated[float, about("The part of a high margin that is handed back.", TOTAL)]
    cover_recovery: Annotated[float, about("Recovered for contract cover outside its band.", TOTAL)]
    declaration_recovery: Annotated[float, about("Recovered for declaring outside the band.", TOTAL)]
    profit: Annotated[float, about("The revenue less all of these.", TOTAL)]


class SettledMonth(MonthLines):
    """One calendar month, on the days that it has."""

    days: Annotated[int, about("How many of its days were settled.", "days")]
    accounts: Annotated[list[SettledAccount], about("Every account, in the order given.")]


def account_lines(delivery: Delivery, bills: Bills, owners: Indices) -> list[dict[str, Any]]:
    """Of each account. `owners` says whose each bill is, counting from 0."""
    lines = delivery.lines
    energy, revenue, spot_cost = (
        np.bincount(owners, by_bill)
        for [by_bill] in (bills.energy, bills.amount, bills.loads.cost(delivery.spot.real_time)[0])
    )
    shared = lines.revenue - lines.profit - spot_cost.sum()
    profit = revenue - spot_cost - shared * energy / (energy.sum() or 1)
    rows = np.column_stack([energy, revenue, spot_cost, profit]).tolist()
    return [dict(zip(_ACCOUNT_LINES, row, strict=True)) for row in rows]


class SettledMonths(Result):
    """What any statement can do with its months."""

    if TYPE_CHECKING:  # a subclass has them as fields, in its own order
        currency: str
        months: Sequence[SettledMonth]

    @property
    def margin(self) -> float | None:
        """The profit on each MWh, over all the months."""
        energy = self.total("energy")
        return self.total("profit") / energy if energy else None

    def customers(self) -> list[SettledAccount]:
        """Each account over all the months, from the worst profit to the best."""
        by_name = defaultdict(list)
        for account in (account for month in self.months for account in month.accounts):
            by_name[account.name].append(account)
        totals = [
            SettledAccount(
                name=name, **{line: sum(getattr(each, line) for each in own) for line in _ACCOUNT_LINES}
            )
            for name, own in by_name.items()
        ]
        return sorted(totals, key=lambda account: account.profit)

    def total(self, line: str) -> float:
        """One figure of a month, such as `profit`, over all the months."""
        return float(sum(getattr(month, line) for month in self.months))

    def tables(self) -> dict[str, Columns]:
        return {
            "months": columns(self.months, "month", "days", *LINES),
            "accounts": stacked("month", ((each.month, self._table(each.accounts)) for each in self.months)),
            "customers": self._table(self.customers()),
        }

    def _labels(self, account: str) -> dict[str, str | None]:
        """The columns that follow an account's name."""
        raise NotImplementedError

    def _table(self, accounts: Sequence[SettledAccount]) -> Columns:
        rows = (dict(each, **self._labels(each.name), margin=each.margin) for each in accounts)
        return columns(rows, "name", *self._labels(accounts[0].name), *_ACCOUNT_LINES, "margin")

    def _summary(self) -> list[Figure]:
        return [
            Figure("profit", self.total("profit"), self.currency),
            Figure("margin", self.margin, f"{self.currency}/MWh", "z,.2f"),
            Figure("energy", self.total("energy"), "MWh", "z,.1f"),
            Figure("months", len(self.months)),
            Figure("customers", len(self.customers())),
            Figure("customers who lose money", sum(each.profit < 0 for each in self.customers())),
        ]
