"""The lines of a month's statement, from its revenue down to its profit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np

from dualtier.documents.fields import FRACTION, PRICE, Document, Number, Share, about

# A number, an array of them by path, or a spreadsheet's expression: a rule is written once for all three.
Amount = Any

COSTS = ("day_ahead", "real_time", "contracts", "fees", "refund", "cover_recovery", "declaration_recovery")
LINES = ("energy", "revenue", *COSTS, "profit")


def market_fees(rate: Amount, energy: Amount) -> Amount:
    """Fees and allocations (分摊费用) are charged on metered load, however it was bought."""
    return rate * energy


class MarginRefund(Document):
    """A part of a high margin is handed back to customers."""

    threshold: Annotated[Number, about("The margin that may be kept whole.", PRICE)]
    share: Annotated[Share, about("The part of the margin above it that is handed back.", FRACTION)]

    def excess(self, margin: Amount, energy: Amount) -> Amount:
        return margin - self.threshold * energy

    def amount(self, margin: Amount, energy: Amount) -> Amount:
        """share · (margin − threshold · energy)⁺   (超额收益分享)"""
        return self.share * np.maximum(self.excess(margin, energy), 0)


@dataclass(frozen=True)
class Lines:
    """Costs are positive. All may be the month's totals, or all those of its mean day."""

    energy: Amount
    revenue: Amount
    real_time: Amount
    contracts: Amount
    fees: Amount
    margin_refund: MarginRefund | None
    day_ahead: Amount = 0
    cover_recovery: Amount = 0
    declaration_recovery: Amount = 0

    @cached_property
    def margin(self) -> Amount:
        return self.revenue - self.real_time - (self.day_ahead + self.contracts) - self.fees

    @property
    def refund(self) -> Amount:
        return self.margin_refund.amount(self.margin, self.energy) if self.margin_refund else 0 * self.margin

    @property
    def profit(self) -> Amount:
        return self.margin - self.refund - self.cover_recovery - self.declaration_recovery

    def means(self) -> dict[str, float]:
        """Of each line, over paths that are equally likely."""
        return {line: float(np.mean(getattr(self, line))) + 0.0 for line in LINES}  # never −0
