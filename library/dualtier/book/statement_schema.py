"""A book's statement, as JSON has it. Money is a month's total, and costs are positive."""

from datetime import date
from typing import Annotated

from dualtier.book.results import BookResult, CoverOutcome
from dualtier.documents.fields import ENERGY, PRICE, TOTAL, Answer, about
from dualtier.documents.results import Columns, columns, stacked
from dualtier.settlement.statement import SettledAccount, SettledMonth, SettledMonths


class Bill(Answer):
    """What one customer owes under one set of terms."""

    package: Annotated[str | None, about("The label of the terms.")]
    start: Annotated[date, about("The first day billed.")]
    end: Annotated[date, about("The last day billed.")]
    days_missing: Annotated[int, about("Settled days that have no reading, and count as 0.", "days")]
    energy: Annotated[float, about("Metered.", ENERGY)]
    before_cap: Annotated[float, about("The energy at the price of the terms.", TOTAL)]
    amount: Annotated[float, about("The same, held to the cap.", TOTAL)]


class BookAccount(SettledAccount):
    """One customer in one month. Its `name` is its id."""

    bills: Annotated[list[Bill], about("One for each of its terms that held in the month.")]


class SettledDay(Answer):
    """The refund, the recovery on cover and what caps take off are shared among the days by energy."""

    date: Annotated[date, about("The day.")]
    energy: Annotated[float, about("The metered load.", ENERGY)]
    profit: Annotated[float, about("The days add up to the month.", TOTAL)]


class SettledTrade(Answer):
    """What one trade delivered on the settled days."""

    id: Annotated[str, about("As in the book.")]
    group: Annotated[str | None, about("As in the book.")]
    energy: Annotated[float, about("Negative for a sale.", ENERGY)]
    price: Annotated[float | None, about("Its mean price. Null if it nets to no energy.", PRICE)]
    gain: Annotated[float, about("Its volume at the reference price less its own.", TOTAL)]


class SettledGroup(Answer):
    """The trades of one group."""

    group: Annotated[str | None, about("Null for those that have none.")]
    energy: Annotated[float, about("Net of sales.", ENERGY)]
    gain: Annotated[float, about("The sum of their gains.", TOTAL)]


class BookMonth(SettledMonth):
    """One calendar month, on the days that have a real-time price and some served customer's reading."""

    accounts: Annotated[list[BookAccount], about("Each customer that is served on any of those days.")]  # type: ignore[assignment]
    provisional: Annotated[bool, about("Whether it lacks days or readings.")]
    contracted: Annotated[float, about("Delivered under trades, net of sales.", ENERGY)]
    bought_day_ahead: Annotated[float, about("The energy behind `day_ahead`.", ENERGY)]
    cover: Annotated[list[CoverOutcome], about("For each rule on cover.")]
    by_day: Annotated[list[SettledDay], about("Oldest first.")]
    trades: Annotated[list[SettledTrade], about("Those that delivered. Their gains add up to −`contracts`.")]
    groups: Annotated[list[SettledGroup], about("The same by group.")]


class BookStatement(BookResult, SettledMonths):
    """What a book's months came to."""

    provisional: Annotated[bool, about("Whether any month lacks days or readings.")]
    months: Annotated[list[BookMonth], about("Oldest first.")]
    customer_names: Annotated[dict[str, str], about("By id, for the accounts that have a name.")]

    def tables(self) -> dict[str, Columns]:
        parts: dict[str, tuple[str, type[Answer]]] = {
            "days": ("by_day", SettledDay),
            "trades": ("trades", SettledTrade),
            "groups": ("groups", SettledGroup),
        }
        return SettledMonths.tables(self) | {
            name: stacked(
                "month",
                ((each.month, columns(getattr(each, field), *row.model_fields)) for each in self.months),
            )
            for name, (field, row) in parts.items()
        }

    def _labels(self, account: str) -> dict[str, str | None]:
        return {"customer_name": self.customer_names.get(account)}
