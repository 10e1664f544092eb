"""What the exchange charges for energy: the day-ahead and real-time markets, and contracts for difference."""

from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import DaysByPeriods, Flags, Floats


def contract_difference(volume: Floats, cost: Floats, reference_price: Floats) -> Floats:
    """Q · (K − reference), where `cost` is Q · K."""
    return cost - volume * reference_price


@dataclass(frozen=True)
class SpotPrices:
    """Each is [paths, days, periods]."""

    real_time: Floats
    day_ahead: Floats
    reference: Floats  # what contracts settle against


@dataclass(frozen=True)
class Purchases:
    """What was bought before delivery. Loads and all results are [paths, days, periods]."""

    contracted: DaysByPeriods  # net of sales
    contract_cost: DaysByPeriods
    declared: DaysByPeriods
    has_declared: Flags  # by day
    buys_rest_day_ahead: bool = False  # on a day with no declaration; else it is bought in real time

    def bought_day_ahead(self, load: Floats) -> Floats:
        return np.where(self.has_declared[:, None], self.declared, load if self.buys_rest_day_ahead else 0)

    def costs(self, load: Floats, prices: SpotPrices) -> dict[str, Floats]:
        """By the lines of a statement."""
        ahead = self.bought_day_ahead(load)
        return {
            "day_ahead": ahead * prices.day_ahead,
            "real_time": (load - ahead) * prices.real_time,
            "contracts": contract_difference(self.contracted, self.contract_cost, prices.reference),
        }

    def declaration_recovery(self, load: Floats, prices: SpotPrices, band: float | None) -> Floats:
        """(Y − L − w·|L|)⁺ · (RT − DA)⁺ + (L − w·|L| − Y)⁺ · (DA − RT)⁺   (偏差收益回收)"""
        if band is None:
            return 0 * load
        excess, spread = self.declared - load, prices.real_time - prices.day_ahead
        beyond = np.maximum(np.abs(excess) - band * np.abs(load), 0) * self.has_declared[:, None]
        return np.asarray(beyond * np.maximum(np.sign(excess) * spread, 0))
