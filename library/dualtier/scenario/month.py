"""The month as it is settled: its length, how it may differ from the past, and the province's rules."""

from functools import reduce
from operator import add
from typing import Annotated

from pydantic import Field

from dualtier.documents.fields import (
    FRACTION,
    PRICE,
    PURE,
    Document,
    NonNegative,
    Number,
    ShareBelowOne,
    ShareUpToTwo,
    about,
)
from dualtier.settlement.cover import CoverLimit, CoverRule, cover_limits
from dualtier.settlement.lines import Amount, Lines, MarginRefund, market_fees
from dualtier.settlement.rules import Rules


class Drift(Document):
    """How far a month may stray from the history's mean."""

    day_weight: Annotated[
        ShareBelowOne, about("A month's prices stray by this part of what a day's do.", FRACTION)
    ] = 0.55
    price_level: Annotated[
        ShareBelowOne, about("All its prices may also move by this part of their mean.", FRACTION)
    ] = 0.2
    load: Annotated[ShareBelowOne, about("Its load may be this much higher or lower.", FRACTION)] = 0.1


class Cover(Document):
    """Where contracts cover too little or too much of the month's load, the gain from that is recovered."""

    contract_price: Annotated[Number, about("The market's mean contract price.", PRICE)]
    min: Annotated[ShareUpToTwo, about("The least cover that is free of recovery.", FRACTION)] = 0
    max: Annotated[ShareUpToTwo | None, about("The most. No limit if absent.", FRACTION)] = None
    multiple: Annotated[NonNegative, about("This many times the gain is recovered.", PURE)] = 1

    def limits(self) -> list[CoverLimit]:
        return cover_limits(self.min, self.max, self.multiple)

    def recovery(self, energy: Amount, contracted: Amount, spot_price: Amount) -> Amount:
        """`spot_price` is the month's plain mean."""
        return reduce(
            add,
            (each.recovery(energy, contracted, self.contract_price, spot_price) for each in self.limits()),
        )


class Month(Document):
    """A month that is billed on metered load. The rules' figures differ by province and by year."""

    days: Annotated[int, Field(strict=True, ge=1, le=366), about("The month's length.", "days")] = 30
    expected_price: Annotated[
        list[Number] | None,
        about("The month's expected mean spot price in each period. The history's if absent.", PRICE),
    ] = None
    drift: Annotated[Drift, about("How far the month may stray from what is expected.")] = Drift()
    fees: Annotated[Number, about("Market fees and allocations, on each MWh of metered load.", PRICE)] = 0
    price_cap: Annotated[
        Number | None, about("No customer's mean price for the month is above this.", PRICE)
    ] = None
    margin_refund: Annotated[MarginRefund | None, about("The refund of a high margin, if any.")] = None
    cover: Annotated[Cover | None, about("The recovery on contract cover, if any.")] = None

    def lines(self, energy: Amount, revenue: Amount, spot_cost: Amount, contract_cost: Amount = 0) -> Lines:
        """Of a plan's month, in which contracts are delivered and the rest is bought on spot. Cover apart."""
        return Lines(
            energy, revenue, spot_cost, contract_cost, market_fees(self.fees, energy), self.margin_refund
        )

    def cover_recovery(self, energy: Amount, contracted: Amount, spot_price: Amount) -> Amount:
        return self.cover.recovery(energy, contracted, spot_price) if self.cover else 0 * energy

    def rules(self, declaration_band: float | None = None) -> Rules:
        """As a month that has happened is settled."""
        return Rules(
            fees=self.fees,
            price_cap=self.price_cap,
            margin_refund=self.margin_refund,
            declaration_band=declaration_band,
            cover=[CoverRule(**dict(self.cover))] if self.cover else [],
        )
