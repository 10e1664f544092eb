"""A position, as JSON has it. Money is a month's expected total, and costs are positive."""

from datetime import date
from typing import Annotated

from dualtier.book.results import BookResult, CoverOutcome
from dualtier.documents.fields import ENERGY, FRACTION, PRICE, PURE, TOTAL, Answer, about
from dualtier.documents.results import Columns, Figure, by_period, columns, stacked
from dualtier.settlement.lines import LINES
from dualtier.settlement.statement import MonthLines


class MonthSoFar(Answer):
    """The days of a month that can be settled, as its statement has them."""

    days: Annotated[int, about("How many.", "days")]
    energy: Annotated[float, about("Their metered load.", ENERGY)]
    profit: Annotated[float, about("Their profit.", TOTAL)]


class PositionMonth(MonthLines):
    """One whole month: what is known of it, and the rest as expected."""

    bad_case_profit: Annotated[float, about("The mean of its own worst paths.", TOTAL)]
    contracted: Annotated[float, about("Delivered under trades, net of sales.", ENERGY)]
    exposure: Annotated[
        list[float],
        about(
            "By period, what the expected margin loses if the unknown spot prices rise by 1: the open "
            "position, net of what customers pay at spot. Positive where higher prices hurt.",
            ENERGY,
        ),
    ]
    so_far: Annotated[MonthSoFar | None, about("Null until a day has both prices and readings.")]
    expected_price: Annotated[
        list[float] | None, about("By period, the open days' mean real-time price.", PRICE)
    ]
    price_is_assumed: Annotated[bool, about("Whether that comes from the history, and not from you.")]
    cover: Annotated[list[CoverOutcome], about("For each rule on cover.")]
    cover_is_charged: Annotated[
        bool, about("False after `cover_until`, as the month can still be topped up.")
    ]


class Position(BookResult):
    """Where a book stands, over all the ways in which its open days may go."""

    last_price: Annotated[date, about("The last day with a real-time price.")]
    last_reading: Annotated[date | None, about("The last day with a reading.")]
    confidence: Annotated[float, about("The bad case is the mean of the worst 1 − this of paths.", FRACTION)]
    aversion: Annotated[float, about("The weight of the bad case in the objective.", PURE)]
    objective: Annotated[float, about("The expected profit plus the aversion times the bad case.", TOTAL)]
    expected_profit: Annotated[float, about("Of all the months together.", TOTAL)]
    bad_case_profit: Annotated[float, about("Of all the months together.", TOTAL)]
    profit_by_path: Annotated[list[float], about("Of all the months together.", TOTAL)]
    months: Annotated[list[PositionMonth], about("Oldest first.")]

    @property
    def energy(self) -> float:
        return sum(month.energy for month in self.months)

    @property
    def margin(self) -> float | None:
        """The expected profit on each MWh."""
        return self.expected_profit / self.energy if self.energy else None

    def tables(self) -> dict[str, Columns]:
        return {
            "months": columns(self.months, "month", *LINES, "bad_case_profit", "contracted"),
            "exposure": stacked(
                "month", ((each.month, by_period(exposure=each.exposure)) for each in self.months)
            ),
            "paths": {"path": list(range(len(self.profit_by_path))), "profit": list(self.profit_by_path)},
        }

    def _summary(self) -> list[Figure]:
        return [
            Figure("expected profit", self.expected_profit, self.currency),
            Figure("bad case", self.bad_case_profit, self.currency),
            Figure("margin", self.margin, f"{self.currency}/MWh", "z,.2f"),
            Figure("months", len(self.months)),
            Figure("energy", self.energy, "MWh", "z,.1f"),
        ]
