"""The things that may go wrong, and the scenario and load that each leaves."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from dualtier.documents.fields import (
    FRACTION,
    PRICE,
    PURE,
    Document,
    Name,
    NonEmpty,
    NonNegative,
    Number,
    Share,
    about,
)
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.documents.shapes import DaysByPeriods, Periods
from dualtier.planning.outcomes import Outcomes
from dualtier.scenario.market import Market
from dualtier.scenario.schema import Scenario

_Factor = Annotated[NonNegative, Field(le=1000)]

# As parts of the catalog price. They are near the cap and the floor of China's provincial spot markets.
_CAP, _FLOOR = 3.5, -0.2


class Shock(Document):
    """Changes that hit every price day, or every month that may come.

    Prices are first set, then scaled, then shifted.
    """

    name: Annotated[Name, about("A label.")]
    periods: Annotated[
        NonEmpty[Annotated[int, Field(strict=True, ge=0)]] | None,
        about("The periods that it hits. All if absent.", "periods from midnight"),
    ] = None
    markets: Annotated[Literal["both", "intra", "inter"], about("Whose spot prices it hits.")] = "both"
    price: Annotated[Number | None, about("Spot prices are set to this.", PRICE)] = None
    price_factor: Annotated[_Factor, about("Spot prices are multiplied by this.", PURE)] = 1
    price_shift: Annotated[Number, about("This is added to spot prices.", PRICE)] = 0
    inter_fill_ratio: Annotated[
        Share | None, about("The part of an inter-provincial bid that clears is set to this.", FRACTION)
    ] = None
    congestion_factor: Annotated[_Factor, about("Congestion prices are multiplied by this.", PURE)] = 1
    load_factor: Annotated[_Factor, about("Customers use this many times what was planned.", PURE)] = 1

    def faults(self, market: Market) -> Iterator[Fault]:
        for index, period in enumerate(self.periods or ()):
            if period >= market.periods:
                detail = _("is not a period. The day has {periods}, numbered from 0.", periods=market.periods)
                yield Fault(pointer=f"/periods/{index}", detail=detail)
        if self.markets == "inter" and not market.inter_spot_price:
            yield Fault(
                pointer="/markets", detail=_("is out of the scenario's reach: it has no inter_spot_price.")
            )

    def load_factors(self, periods: int) -> Periods:
        return self._where_it_hits(self.load_factor, np.ones(periods))

    def hit(self, outcomes: Outcomes, market: Market) -> Outcomes:
        def shocked(prices: DaysByPeriods, tier: str) -> DaysByPeriods:
            level = prices if self.price is None else self.price
            moved = self._where_it_hits(level * self.price_factor + self.price_shift, prices)
            return moved if self.markets in ("both", tier) else prices

        intra_price, fill_ratio = shocked(outcomes.intra_price, "intra"), outcomes.fill_ratio
        if self.inter_fill_ratio is not None:
            fill_ratio = self._where_it_hits(self.inter_fill_ratio, fill_ratio)
        congestion = outcomes.congestion_price
        return replace(
            outcomes,
            intra_price=intra_price,
            inter_price=shocked(outcomes.inter_price, "inter") if market.inter_spot_price else intra_price,
            fill_ratio=fill_ratio,
            congestion_price=self._where_it_hits(self.congestion_factor * congestion, congestion),
        )

    def _where_it_hits(self, shocked: Any, usual: Any) -> Periods:
        periods = np.arange(np.shape(usual)[-1])
        return np.asarray(np.where(np.isin(periods, self.periods or periods), shocked, usual))


def usual_shocks(scenario: Scenario) -> Iterator[Shock]:
    market, catalog_price = scenario.market, scenario.retail.catalog_price
    seen = np.array([market.intra_spot_price, market.inter_spot_price or market.intra_spot_price])
    cap, floor = max(seen.max(), _CAP * catalog_price), min(seen.min(), _FLOOR * catalog_price)
    yield Shock(name="Prices 30% higher", price_factor=1.3)
    yield Shock(name="Prices 30% lower", price_factor=0.7)
    yield Shock(name="Evening prices at a cap", periods=_between(17, 21, market.periods), price=cap)
    yield Shock(name="Negative prices at midday", periods=_between(10, 15, market.periods), price=floor)
    if market.inter_spot_price:
        yield Shock(name="No inter-provincial bid clears", inter_fill_ratio=0)
    if any(np.any(offer.congestion_price) for offer in market.contracts):
        yield Shock(name="Congestion three times as dear", congestion_factor=3)
    yield Shock(name="Load 10% above plan", load_factor=1.1)
    yield Shock(name="Load 10% below plan", load_factor=0.9)


def _between(first_hour: int, last_hour: int, periods: int) -> list[int]:
    """The periods whose middles lie in these hours, or on a coarse day, the one that holds their middle."""
    inside = [period for period in range(periods) if first_hour <= (period + 0.5) * 24 / periods < last_hour]
    return inside or [(first_hour + last_hour) * periods // 48]
