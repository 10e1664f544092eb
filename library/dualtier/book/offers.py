"""What can be traded, and the options of a hedge."""

from collections.abc import Iterator
from typing import Annotated

from dualtier.book.calendar import days_between, month_of
from dualtier.book.consistency import profile_faults
from dualtier.book.outlook_options import PositionOptions
from dualtier.book.schema import Book
from dualtier.book.trades import Profile
from dualtier.documents.fields import ENERGY, FRACTION, PRICE, Date, Name, NonNegative, Number, Share, about
from dualtier.documents.findings import Fault, first_faults, pointer
from dualtier.documents.messages import _


class Offer(Profile):
    """A product that can be bought, sold, or both. Its volume is its total over all its days."""

    start: Annotated[Date, about("The first day of delivery, whose reference price is not known yet.")]
    end: Annotated[Date, about("The last day of delivery.")]
    buy_price: Annotated[Number | None, about("At which you can buy it.", PRICE)] = None
    sell_price: Annotated[Number | None, about("At which you can sell it. At most `buy_price`.", PRICE)] = (
        None
    )
    max_buy: Annotated[NonNegative | None, about("No limit of its own, if absent.", ENERGY)] = None
    max_sell: Annotated[NonNegative | None, about("No limit of its own, if absent.", ENERGY)] = None


class TradingOptions(PositionOptions):
    """What a hedge and a quote share."""

    offers: Annotated[dict[Name, Offer], about("By id.")] = {}
    max_position: Annotated[
        NonNegative, about("Contracts may come to this many times the forecast load.", FRACTION)
    ] = 1.2
    max_sale: Annotated[Share, about("The part of what is held in a period that may be sold.", FRACTION)] = 1
    min_cover: Annotated[
        NonNegative, about("Contracts must come to this part of the load, over all the months.", FRACTION)
    ] = 0

    def faults(self, book: Book) -> Iterator[Fault]:
        yield from super().faults(book)
        if months := self.months(book):
            yield from first_faults(
                fault
                for key, offer in self.offers.items()
                for fault in offer_faults(pointer("offers", key), offer, book, months)
            )


class HedgeOptions(TradingOptions):
    """The options of a `book.hedge` job."""

    offers: Annotated[
        dict[Name, Offer], about("By id. Without `last_month`, the months reach the last of them.")
    ]
    lot: Annotated[
        NonNegative, about("Each trade is a whole number of these. 0 means no rounding.", ENERGY)
    ] = 1

    def faults(self, book: Book) -> Iterator[Fault]:
        if not self.offers:
            yield Fault(pointer="/offers", detail=_("is empty. Give at least one item."))
        yield from super().faults(book)

    def _usual_months(self, book: Book) -> tuple[str, str]:
        first, last = super()._usual_months(book)
        return first, max([last, *(month_of(offer.end) for offer in self.offers.values())])


def offer_faults(place: str, offer: Offer, book: Book, months: list[str]) -> Iterator[Fault]:
    if faults := list(profile_faults(place, offer, book)):
        yield from faults
        return
    if offer.buy_price is None and offer.sell_price is None:
        yield Fault(pointer=place, detail=_("has no price. Give a buying price, a selling price or both."))
    elif offer.buy_price is not None and offer.sell_price is not None and offer.sell_price > offer.buy_price:
        detail = _(
            "{sell:g} is above the buying price, {buy:g}. You buy at the higher one: swap them.",
            sell=offer.sell_price,
            buy=offer.buy_price,
        )
        yield Fault(pointer=f"{place}/sell_price", detail=detail)
    days = days_between(*offer.span)
    known = (days < book.first_open_day) | (
        book.day_ahead_price.has(days) & (book.rules.reference == "day_ahead")
    )
    if known.any():
        detail = _(
            "covers days whose price is already known. Start it on {day} or later.", day=days[known][-1] + 1
        )
        yield Fault(pointer=f"{place}/start", detail=detail)
    elif month_of(offer.start) < months[0] or month_of(offer.end) > months[-1]:
        detail = _(
            "runs outside the months {first} to {last}. Remove it, or ask for months that hold it.",
            first=months[0],
            last=months[-1],
        )
        yield Fault(pointer=place, detail=detail)
