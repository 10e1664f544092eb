"""What neither file says. Each guess is a multiple of the price level, so that it suits any currency.

None may make money by itself: no offer is below its hours' spot price, and the rival asks today's fee.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from dualtier.documents.bands import thirds_by_price
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import DaysByPeriods, Periods
from dualtier.files.starter.schema import Assumption, StarterOptions
from dualtier.scenario.warnings import FOR_RENEWALS

# Parts of the price level.
_OFFER_PREMIUM = 0.01
MARKET_FEES = 0.02
_MARGIN = 0.02
_LEAST_PRICE_SCALE = 0.001
_ROOM_FOR_FEE = 0.1

# If any shape were free, a plan would fit each period's volume to the history's few worst days.
_CURVE_SENSITIVITY = 0.05

_RETENTION = 0.9


class Guesses:
    """The parts of a scenario that are assumed. Names in them are messages, still to be translated."""

    def __init__(self, prices: DaysByPeriods, load: Periods, options: StarterOptions) -> None:
        self._options, self._mean_price, self._load = options, prices.mean(axis=0), load
        self._level = float(np.average(np.abs(prices).mean(axis=0), weights=load)) or float(
            np.abs(prices).mean()
        )
        self._decimals = max(3 - math.floor(math.log10(self._level)), 0)
        fee, market_fees = options.fee, options.market_fees
        self.market_fees = self._rounded(MARKET_FEES * self._level) if market_fees is None else market_fees
        self.fee = self._rounded(self.market_fees + _MARGIN * self._level) if fee is None else fee

    def offers(self) -> list[dict[str, Any]]:
        asked = self._mean_price + _OFFER_PREMIUM * self._level
        flat, by_period = self._rounded(max(asked.mean(), 0)), [*map(self._rounded, asked.clip(min=0))]
        return [
            {"name": _("flat contract"), "tier": "intra", "base_price": flat, "fixed_shape": True},
            {
                "name": _("contract by the hour"),
                "tier": "intra",
                "base_price": by_period,
                "preference_curve": (self._load / self._load.mean()).round(3).tolist(),
                "curve_sensitivity": _CURVE_SENSITIVITY,
            },
        ]

    def retail(self) -> dict[str, Any]:
        catalog_price = self._rounded(self._level + max(self.fee, 0))
        # At this scale today's fee is the best one, so no gain from changing it rests on a guess.
        price_scale = max((1 - _RETENTION) * (self.fee - self.market_fees), _LEAST_PRICE_SCALE * self._level)
        return {
            "catalog_price": catalog_price,
            "bands": thirds_by_price(self._mean_price),
            "packages": ["fixed", "indexed"],
            "discount": {"min": -catalog_price, "max": catalog_price},
            "fee": {
                "min": min(self.fee, self.market_fees, 0),
                "max": self._rounded(max(self.fee, self.market_fees) + _ROOM_FOR_FEE * self._level),
            },
            "steps": {"price": 10**-self._decimals},
            **({} if self._options.fee is None else {"current_fee": self.fee}),
            "choice": {
                "model": "competitive",
                "rival_fee": self.fee,
                "price_scale": self._rounded(price_scale),
                "overlap": 0.8,
                "retention": _RETENTION,
            },
        }

    def warnings(self) -> Iterator[Notice]:
        yield Notice(code="for_renewals", message=FOR_RENEWALS)
        if self.fee <= self.market_fees:
            message = _(
                "Today's fee, {fee:g}, is no more than the market's fees, {market_fees:g}, so customers "
                "bring no margin and a plan will keep few of them. Give both figures, with the market's fees "
                "counted in today's fee.",
                fee=self.fee,
                market_fees=self.market_fees,
            )
            yield Notice(code="no_margin", pointer="/retail/choice/rival_fee", message=message)

    def notes(self, classes: int) -> Iterator[Assumption]:
        """In the order of the scenario."""
        notes = {
            "/month/fees": _(
                "{share:.0%} of the mean spot price. Yours are on your statement.", share=MARKET_FEES
            ),
            "/market/contracts": _(
                "{share:.0%} above the mean spot price of their hours. By the hour, volume off your load's "
                "shape costs {extra:.0%} more. List yours, and any held_contracts.",
                share=_OFFER_PREMIUM,
                extra=_CURVE_SENSITIVITY,
            ),
            "/retail/catalog_price": _("About what customers pay today. Discounts count from it."),
            "/retail/bands": _("The cheapest, middle and dearest thirds of the day. Use your province's."),
            "/retail/packages": _("A fixed price, and spot plus a fee. Add any others that you sell."),
            "/retail/discount": _(
                "The limits on discounts off the catalog price. A negative one is a surcharge."
            ),
            "/retail/fee": _("The limits on your fee over the spot price."),
            "/retail/choice/rival_fee": _(
                "Today's fee, which a rival also asks: market fees plus {share:.0%} of the mean spot price.",
                share=_MARGIN,
            ),
            "/retail/choice/price_scale": _(
                "A price this much higher cuts the odds of keeping a customer by 63%."
            ),
            "/retail/choice/overlap": _("Customers see your packages as much alike, so one more wins few."),
            "/retail/choice/retention": _(
                "{share:.0%} of the load renews at the rival's price. Give the share that renewed last year.",
                share=_RETENTION,
            ),
        }
        for index in range(classes):
            notes[f"/customers/{index}/self_elasticity"] = _(
                "Load does not answer the price, so no profit rests on moving it."
            )
            notes[f"/customers/{index}/weights"] = _("What these customers care about. The three sum to 1.")
        notes["/risk"] = _(
            "The mean profit of the worst 10% of months counts half as much as that of all months."
        )
        return (
            Assumption(pointer=place, note=note)
            for place, note in notes.items()
            if not self._options.gives(place)
        )

    def _rounded(self, price: float) -> float:
        return round(float(price), self._decimals)


def behaviour() -> dict[str, Any]:
    """With any elasticity a plan would earn from moving load, and nobody has measured that it moves."""
    return {"self_elasticity": 0, "weights": {"price": 0.95, "risk": 0.05, "comfort": 0}}


def risk() -> dict[str, Any]:
    return {"confidence": 0.9, "aversion": 0.5}
