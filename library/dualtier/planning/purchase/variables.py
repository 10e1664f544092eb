"""The purchase LP's volumes, and the money that they save and cost."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from dualtier.documents.shapes import ContractsByPeriods, Periods
from dualtier.optimization.glop import Program, Row, Terms, Variable
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.supply import Supply


@dataclass(frozen=True)
class Units:
    """GLOP's tolerances are absolute, so it counts in a typical volume and a typical price."""

    volume: float
    price: float

    @property
    def money(self) -> float:
        return self.volume * self.price


class Variables:
    def __init__(self, program: Program, supply: Supply, risk: RiskAttitude, units: Units) -> None:
        self.program, self.supply, self.risk, self.units = program, supply, risk, units
        self.tail: list[Row] = []  # by day; a rule adds to each what it takes back on that day
        self.steady_cost: Terms = []  # the contracts' cost that is the same on every day
        self._add_volumes()
        self._add_mean_profit()

    @cached_property
    def gains(self) -> list[Terms]:
        """By day: Σ β·Q, less the congestion that is not steady."""
        supply, unit = self.supply, self.units.price
        congestion = (supply.offers.congestion_price - self._steady_congestion[:, None]) / unit
        congested = (
            np.flatnonzero(congestion.any(axis=(1, 2))).tolist() if self.risk.measure == "profit" else []
        )
        gains: list[Terms] = []
        for day, prices in enumerate((supply.spot.blended_price / unit).tolist()):
            gain: Terms = list(zip(self.bought, prices, strict=True))
            for contract in congested:
                gain += self._priced(contract, -congestion[contract, day])
            # Under a refund the gain is in two rows, and a variable lets its many terms stand once.
            gains.append(
                [(self.program.sum_of(f"gain[{day}]", gain), 1)] if supply.rules.margin_refund else gain
            )
        return gains

    @property
    def _steady_congestion(self) -> ContractsByPeriods:
        """The part of the congestion charge that is due on every day."""
        return np.asarray(self.supply.offers.congestion_price.min(axis=1))

    def _priced(self, contract: int, prices: Periods) -> Terms:
        """Σₜ price · Q. A contract of fixed shape has one variable, its total."""
        if by_period := self.volumes[contract]:
            return list(zip(by_period, prices.tolist(), strict=True))
        return [(self.totals[contract], float(prices @ self.supply.offers.preferred_shape[contract]))]

    def _add_volumes(self) -> None:
        """volume ≥ 0,   min_volume ≤ total = Σₜ volume ≤ max_volume,   bought = Σₖ volume."""
        program, offers, unit = self.program, self.supply.offers, self.units.volume
        periods = range(len(self.supply.held_volume))
        self.volumes: list[list[Variable]] = [
            [] if fixed else [program.variable(f"volume[{contract},{period}]") for period in periods]
            for contract, fixed in enumerate(offers.fixed_shape)
        ]
        self.totals = [
            program.variable(f"total[{contract}]", least / unit, most / unit)
            for contract, (least, most) in enumerate(zip(offers.min_volume, offers.max_volume, strict=True))
        ]
        self.bought = [program.variable(f"bought[{period}]") for period in periods]
        contracts = list(zip(self.totals, self.volumes, offers.preferred_shape, strict=True))
        for total, volumes, _shape in contracts:
            if volumes:
                program.define(total, [(volume, 1) for volume in volumes])
        for period, bought in enumerate(self.bought):
            program.define(
                bought,
                [
                    (volumes[period], 1) if volumes else (total, shape[period])
                    for total, volumes, shape in contracts
                ],
            )

    def _add_mean_profit(self) -> None:
        """Spot purchases saved, less the contracts' cost.

        The steady cost shifts the CVaR of lost profit by itself, so it is weighed by 1 + aversion here and
        kept out of the days' rows, which makes them far sparser.
        The distance from the preferred shape is |x| = 2·x⁺ − x, which takes one row where |x| takes two.
        """
        program, risk, offers, unit = self.program, self.risk, self.supply.offers, self.units.price
        weight = risk.worth_of_sure_income
        mean_spot_price = risk.probabilities @ self.supply.spot.blended_price
        program.reward(zip(self.bought, mean_spot_price / unit, strict=True))
        varying_congestion = risk.probabilities @ offers.congestion_price - self._steady_congestion
        deviation_price = offers.deviation_price * ~offers.fixed_shape[:, None]
        steady_price = (
            offers.base_price + offers.transmission_price[:, None] + self._steady_congestion + deviation_price
        )
        price = (weight * steady_price + varying_congestion) / unit
        deviation_worth = weight * deviation_price / unit
        for contract, (total, volumes) in enumerate(zip(self.totals, self.volumes, strict=True)):
            shape = offers.preferred_shape[contract]
            program.reward(self._priced(contract, -price[contract]))
            self.steady_cost += self._priced(contract, steady_price[contract] / unit)
            if volumes:
                program.reward([(total, deviation_worth[contract] @ shape)])
                self.steady_cost.append((total, -deviation_price[contract] @ shape / unit))
            for period in np.flatnonzero(deviation_price[contract] * shape):
                name = f"below_curve[{contract},{period}]"
                below = program.variable(name, worth=-2 * deviation_worth[contract, period])
                program.row(name, [(below, 1), (volumes[period], 1), (total, -shape[period])], 0, inf)
                self.steady_cost.append((below, 2 * deviation_price[contract, period] / unit))
