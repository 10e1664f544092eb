"""The statement. Money is a month's total, and costs are positive."""

from typing import Annotated

from dualtier.documents.fields import ENERGY, Answer, about
from dualtier.documents.findings import Notice
from dualtier.documents.results import Columns, Figure, Result, columns, stacked
from dualtier.scenario.packages import PackageName

_TOTAL = "currency"
_ACCOUNT_LINES = ("energy", "revenue", "spot_cost", "profit")


class SettledAccount(Answer):
    """One customer in one month."""

    name: Annotated[str, about("As it was given.")]
    energy: Annotated[float, about("Its metered load.", ENERGY)]
    revenue: Annotated[float, about("Its bill, held to the price cap.", _TOTAL)]
    spot_cost: Annotated[float, about("Its own load at the real-time price.", _TOTAL)]
    profit: Annotated[
        float, about("Its bill, less its spot cost, less its share by energy of all other costs.", _TOTAL)
    ]

    @property
    def margin(self) -> float | None:
        """Its profit on each MWh."""
        return self.profit / self.energy if self.energy else None


class SettledMonth(Answer):
    """One calendar month, on the days that it has."""

    month: Annotated[str, about("As 2026-01.")]
    days: Annotated[int, about("How many of its days were settled.", "days")]
    energy: Annotated[float, about("The metered load of all accounts.", ENERGY)]
    revenue: Annotated[float, about("Their bills.", _TOTAL)]
    day_ahead: Annotated[float, about("The declared energy at the day-ahead price.", _TOTAL)]
    real_time: Annotated[float, about("The load less what was declared, at the real-time price.", _TOTAL)]
    contracts: Annotated[float, about("Their volume at their price less the reference price.", _TOTAL)]
    fees: Annotated[float, about("Market fees and allocations.", _TOTAL)]
    refund: Annotated[float, about("The part of a high margin that is handed back.", _TOTAL)]
    cover_recovery: Annotated[float, about("Recovered for contract cover outside its band.", _TOTAL)]
    declaration_recovery: Annotated[float, about("Recovered for declaring outside the band.", _TOTAL)]
    profit: Annotated[float, about("The revenue less all of these.", _TOTAL)]
    accounts: Annotated[list[SettledAccount], about("Every account, in the order given.")]


class Bought(Answer):
    """The energy behind a month's `contracts` and `day_ahead`."""

    contracted: Annotated[float, about("Delivered under contracts.", ENERGY)]
    declared: Annotated[float, about("Bought day-ahead.", ENERGY)]


class Statement(Result):
    """What months that have happened came to."""

    scenario_name: Annotated[str, about("The scenario's name.")]
    currency: Annotated[str, about("The scenario's currency.")]
    version: Annotated[str, about("The version of dualtier that made it.")]
    warnings: Annotated[list[Notice], about("What deserves a second look.")]
    months: Annotated[list[SettledMonth], about("Oldest first.")]
    bought: Annotated[dict[str, Bought], about("By month.")]
    packages: Annotated[dict[str, PackageName], about("Each account's package, by its name.")]

    @property
    def margin(self) -> float | None:
        """The profit on each MWh, over all the months."""
        energy = self.total("energy")
        return self.total("profit") / energy if energy else None

    def customers(self) -> list[SettledAccount]:
        """Each account over all the months, from the worst profit to the best."""
        totals = [
            SettledAccount(
                name=months[0].name,
                **{line: sum(getattr(month, line) for month in months) for line in _ACCOUNT_LINES},
            )
            for months in zip(*(month.accounts for month in self.months), strict=True)
        ]
        return sorted(totals, key=lambda account: account.profit)

    def total(self, line: str) -> float:
        """One figure of a month, such as `profit`, over all the months."""
        return float(sum(getattr(month, line) for month in self.months))

    def tables(self) -> dict[str, Columns]:
        return {
            "months": columns(
                self.months, *(name for name in SettledMonth.model_fields if name != "accounts")
            ),
            "accounts": stacked("month", ((each.month, self._table(each.accounts)) for each in self.months)),
            "customers": self._table(self.customers()),
        }

    def _table(self, accounts: list[SettledAccount]) -> Columns:
        rows = (dict(each, package=self.packages[each.name], margin=each.margin) for each in accounts)
        return columns(rows, "name", "package", *_ACCOUNT_LINES, "margin")

    def _summary(self) -> list[Figure]:
        return [
            Figure("profit", self.total("profit"), self.currency),
            Figure("margin", self.margin, f"{self.currency}/MWh", "z,.2f"),
            Figure("energy", self.total("energy"), "MWh", "z,.1f"),
            Figure("months", len(self.months)),
            Figure("customers", len(self.packages)),
            Figure("customers who lose money", sum(each.profit < 0 for each in self.customers())),
        ]
