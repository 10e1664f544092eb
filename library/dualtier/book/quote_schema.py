"""Quotes for prospects, as JSON has them. Prices are for each MWh of a prospect's expected energy."""

from typing import Annotated

from dualtier.book.results import BookResult
from dualtier.documents.fields import ENERGY, PRICE, Answer, about
from dualtier.documents.results import Columns, Figure, columns, stacked

_PARTS = ("energy", "spot_cost", "fees", "hedge_cost", "risk_premium", "break_even_price")


class PriceBuildUp(Answer):
    energy: Annotated[float, about("As expected.", ENERGY)]
    spot_cost: Annotated[float, about("Its load at the reference price, as expected.", PRICE)]
    fees: Annotated[float, about("Market fees and allocations, as expected.", PRICE)]
    hedge_cost: Annotated[float, about("The expected loss on its best hedge. Negative for a gain.", PRICE)]
    risk_premium: Annotated[float, about("The expected profit that makes up for the bad case.", PRICE)]
    break_even_price: Annotated[
        float, about("The sum of those four: the lowest fixed price to offer.", PRICE)
    ]


class QuotedMonth(PriceBuildUp):
    """The months' prices, weighed by their energy, come to the quote's. The risk premium is that of all."""

    month: Annotated[str, about("As 2026-07.")]


class QuotedBand(Answer):
    """The bands' prices, weighed by their energy, come to the quote's. They differ as their spot costs do."""

    band: Annotated[str, about("Its name in `bands`, or else `peak`, `flat` or `valley`.")]
    periods: Annotated[list[int], about("Those in it.", "periods from midnight")]
    energy: Annotated[float, about("As expected.", ENERGY)]
    price: Annotated[float, about("For all its periods.", PRICE)]


class EffectOnBook(Answer):
    """What the prospect changes at the price `with_book`, once the book is hedged afresh."""

    recoveries: Annotated[float, about("The change in expected recoveries. Negative if they fall.", PRICE)]
    refund: Annotated[float, about("The change in the expected refund.", PRICE)]
    hedge_cost: Annotated[float, about("The change in the expected loss on new trades.", PRICE)]
    profit: Annotated[
        float, about("The change in expected profit. Negative if it lowers the book's risk.", PRICE)
    ]


class BookQuote(PriceBuildUp):
    """One prospect, priced on its own."""

    name: Annotated[str, about("Its id.")]
    label: Annotated[str | None, about("Its name, if it has one.")]
    fee_over_spot: Annotated[float, about("The fee that is expected to bring the same as the price.", PRICE)]
    by_band: Annotated[list[QuotedBand], about("The same price by time of use, the dearest hours first.")]
    months: Annotated[list[QuotedMonth], about("The same price by month.")]
    with_book: Annotated[
        float | None,
        about(
            "The fixed price at which it leaves the book's best objective unchanged, if there is one.", PRICE
        ),
    ]
    effect_on_book: Annotated[
        EffectOnBook | None, about("With spot cost and fees, these sum to `with_book`.")
    ]


class BookQuotes(BookResult):
    """What to ask of each prospect."""

    first_month: Annotated[str, about("From whose first day the prospects would be served.")]
    last_month: Annotated[str, about("To whose last.")]
    months_without_recovery: Annotated[list[str], about("Those in which the rules on cover charge nothing.")]
    quotes: Annotated[list[BookQuote], about("In the order given.")]

    def tables(self) -> dict[str, Columns]:
        return {
            "quotes": columns(self.quotes, "name", "label", *_PARTS, "fee_over_spot", "with_book"),
            "months": stacked(
                "name", ((each.name, columns(each.months, "month", *_PARTS)) for each in self.quotes)
            ),
            "bands": stacked(
                "name",
                ((each.name, columns(each.by_band, "band", "energy", "price")) for each in self.quotes),
            ),
        }

    def _summary(self) -> list[Figure]:
        prices, unit = [each.break_even_price for each in self.quotes], f"{self.currency}/MWh"
        return [
            Figure("prospects", len(prices)),
            Figure("lowest break-even price", min(prices), unit, "z,.2f"),
            Figure("highest", max(prices), unit, "z,.2f"),
            Figure("energy", sum(each.energy for each in self.quotes), "MWh", "z,.1f"),
        ]
