"""A hedge, as JSON has it. Energy is a total over an offer's days, and is negative for a sale."""

import datetime
from typing import Annotated

from dualtier.book.calendar import DayType
from dualtier.book.limits import LimitName
from dualtier.book.position_schema import Position
from dualtier.book.results import BookResult
from dualtier.book.trades import Trade
from dualtier.documents.fields import ENERGY, PRICE, PURE, TOTAL, Answer, about
from dualtier.documents.results import Columns, Figure, columns, stacked


class Bid(Answer):
    """One step of a trade."""

    energy: Annotated[float, about("Of this step alone.", ENERGY)]
    limit_price: Annotated[
        float, about("The most to pay, or the least to take. Never worse than the offer's price.", PRICE)
    ]


class FairTrade(Answer):
    """What would be traded if every offer stood at its expected spot price."""

    offer: Annotated[str, about("The offer's id.")]
    energy: Annotated[float, about("Negative for a sale.", ENERGY)]
    price: Annotated[float, about("At which it is traded.", PRICE)]


class AdvisedTrade(FairTrade):
    """What to trade of one offer."""

    bids: Annotated[list[Bid], about("The trade in up to three steps, the most valuable first.")]
    start: Annotated[datetime.date, about("The offer's first day.")]
    end: Annotated[datetime.date, about("Its last day.")]
    shape: Annotated[list[float] | None, about("Its shape. Flat if null.", PURE)]
    day_weights: Annotated[dict[DayType, float], about("Its weights by type of day.", PURE)]

    def as_trade(self) -> Trade:
        """As a book holds it, once it has filled."""
        return Trade(**self.model_dump(exclude={"offer", "bids"}, exclude_none=True))


class Stop(Answer):
    """A limit that keeps an offer from being traded as it otherwise would be."""

    offer: Annotated[str, about("The offer's id.")]
    limit: Annotated[LimitName, about("The option, or the offer's field, that sets it.")]
    month: Annotated[str | None, about("Where it binds, if in one month.")]
    date: Annotated[datetime.date | None, about("Where it binds, if on one day.")]
    period: Annotated[int | None, about("Where it binds, if in one period.", "periods from midnight")]


class Hedge(BookResult):
    """What to trade, up to what price, and what that changes."""

    trades: Annotated[list[AdvisedTrade], about("Empty if nothing is worth trading.")]
    lot: Annotated[float, about("Each trade is a whole number of these. 0 if they are not rounded.", ENERGY)]
    worth: Annotated[
        dict[str, float],
        about(
            "By offer, the price at which one more MWh leaves the objective unchanged, limits aside.", PRICE
        ),
    ]
    expected_price: Annotated[
        dict[str, float], about("By offer, its volume at the expected reference price.", PRICE)
    ]
    stops: Annotated[list[Stop], about("The limits that bind.")]
    gain_from_prices: Annotated[
        float,
        about("The part of the objective's gain that comes of offers being off their expected price.", TOTAL),
    ]
    if_fair: Annotated[
        list[FairTrade] | None, about("Present where that is most of the gain, so the advice is a bet.")
    ]
    before: Annotated[Position, about("If nothing is traded.")]
    after: Annotated[Position, about("If every trade fills at its offer's price.")]

    def tables(self) -> dict[str, Columns]:
        positions = {"before": self.before, "after": self.after}
        bids = ((each.offer, columns(each.bids, "energy", "limit_price")) for each in self.trades)
        return {
            "trades": columns(self.trades, "offer", "start", "end", "energy", "price"),
            "bids": stacked("offer", bids, "energy", "limit_price"),
            "offers": {
                "offer": [*self.worth],
                "worth": [*self.worth.values()],
                "expected_price": [*map(self.expected_price.get, self.worth)],
            },
            **{
                table: stacked("position", ((name, each.tables()[table]) for name, each in positions.items()))
                for table in ("months", "exposure")
            },
        }

    def _summary(self) -> list[Figure]:
        return [
            Figure("trades", len(self.trades)),
            Figure("net purchase", sum(each.energy for each in self.trades), "MWh"),
            Figure("expected profit", self.after.expected_profit, self.currency),
            Figure("bad case", self.after.bad_case_profit, self.currency),
            Figure("expected profit with no trade", self.before.expected_profit, self.currency),
            Figure("bad case with no trade", self.before.bad_case_profit, self.currency),
        ]
