"""One month's delivery, settled: as it happened, or on many paths at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dualtier.documents.shapes import Days, Floats, Indices, Periods
from dualtier.settlement.cover import CoverTest
from dualtier.settlement.formulas import MonthPrices
from dualtier.settlement.lines import Lines, market_fees
from dualtier.settlement.rules import Rules
from dualtier.settlement.wholesale import Purchases, SpotPrices


def spot_prices(prices: MonthPrices, rules: Rules) -> SpotPrices:
    return SpotPrices(prices.spot["real_time"], prices.spot["day_ahead"], prices.spot[rules.reference])


@dataclass(frozen=True)
class Delivery:
    days_of_month: Indices
    load: Floats  # [paths, days, periods]
    revenue: Floats  # [paths]
    purchases: Purchases
    rules: Rules
    prices: MonthPrices  # what formulas follow
    spot: SpotPrices  # what the exchange charges
    charges_cover: bool = True

    @cached_property
    def cover(self) -> list[CoverTest]:
        contracted = self.purchases.contracted
        return [
            CoverTest(each, self.days_of_month, self.prices, self.load, contracted)
            for each in self.rules.cover
        ]

    @cached_property
    def lines(self) -> Lines:
        """Each is [paths]."""
        costs = self._costs(self.prices, self.spot) | {"declaration_recovery": self._declaration_recovery()}
        return Lines(
            energy=self.load.sum(axis=(1, 2)),
            revenue=self.revenue,
            margin_refund=self.rules.margin_refund,
            cover_recovery=sum(test.recovery for test in self.cover) if self.charges_cover else 0,
            **{line: cost.sum(axis=(1, 2)) for line, cost in costs.items()},
        )

    def profit_by_day(self, revenue: Days) -> Days:
        """Of a month that has happened. The refund and the recovery on cover are shared by energy."""
        costs = sum(self._costs(self.prices, self.spot).values(), self._declaration_recovery())
        monthly = self.lines.refund + self.lines.cover_recovery
        [energy] = self.load.sum(axis=2)
        shares = energy / energy.sum() if energy.sum() else 1 / len(energy)
        return np.asarray(revenue - costs[0].sum(axis=1) - monthly * shares)

    def cost_if_raised(self, real_time: Days, day_ahead: Days) -> Periods:
        """What the expected costs gain if one period's spot prices rise by this much on each day."""
        own, others = self.prices.raised(real_time, day_ahead)
        before, there, elsewhere = (
            sum(
                cost.sum(axis=1).mean(axis=0)
                for cost in self._costs(each, spot_prices(each, self.rules)).values()
            )
            for each in (self.prices, own, others)
        )
        return np.asarray(there - elsewhere + np.sum(elsewhere - before))

    def _costs(self, prices: MonthPrices, spot: SpotPrices) -> dict[str, Floats]:
        return self.purchases.costs(self.load, spot) | {
            "fees": market_fees(prices[self.rules.fees], self.load)
        }

    def _declaration_recovery(self) -> Floats:
        return self.purchases.declaration_recovery(self.load, self.spot, self.rules.declaration_band)
