"""The purchase LP: built once, then solved for one right-hand side after another from GLOP's last basis.

New contracts never add to a surplus, so each MWh of them replaces one at the blended spot price β, whatever
the demand. The tariffs therefore reach the LP only through its right-hand side: the room in each period, the
least cover, and the loss on each day with no new contracts. The LP finds what contracts add to the objective:

    max  E[Σ β·Q − cost(Q)] − aversion · (v + E[excess] / (1 − confidence))
    excess[s] ≥ unhedged loss[s] − Σ β[s]·Q + cost(Q)[s] − v        (no cost(Q) if risk is on spot cost)
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from dualtier.documents.errors import SolverFailure
from dualtier.purchase import glop
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.supply import Supply
from dualtier.risk import RiskAttitude
from dualtier.shapes import Contracts, ContractsByPeriods, Floats


@dataclass(frozen=True)
class Purchase:
    volumes: ContractsByPeriods
    objective: float
    duals: Floats  # the objective's slope along each number of the right-hand side
    volume_duals: Contracts  # the same along each contract's max_volume if positive, else its min_volume


def right_hand_sides(
    supply: Supply, risk: RiskAttitude, limits: ContractLimits, demand: Floats, revenue: Floats
) -> Floats:
    """All that each candidate's best purchase depends on, as a row:
    [room by period, cover, unhedged loss by day, the objective's constant].

    Limits in conflict are eased until they fit, so that every candidate has a value to be ranked by.
    """
    unhedged = supply.settle(demand, revenue)
    loss = risk.loss(unhedged.profit, unhedged.spot_cost)
    mean_loss = risk.mean(loss)  # CVaR moves one for one with it, so the LP can do without
    return np.column_stack(
        [
            limits.room + limits.missing_room[:, None] / demand.shape[1],
            limits.cover - limits.missing_cover,
            loss - mean_loss[:, None],
            risk.mean(unhedged.profit) - risk.aversion * mean_loss,
        ]
    )


def shift_by_spot_cost(supply: Supply, risk: RiskAttitude, extra: Floats) -> Floats:
    """What [any, days] of extra spot cost add to a right-hand side."""
    mean = risk.mean(extra)[:, None]
    limits = np.zeros((len(extra), len(supply.held_volume) + 1))
    return np.hstack([limits, extra - mean, -(1 + risk.aversion) * mean])


class PurchaseProgram:
    def __init__(self, supply: Supply, risk: RiskAttitude, typical_volume: float) -> None:
        self._supply, self._risk = supply, risk
        prices = np.vstack([np.abs(supply.spot.blended_price).mean(axis=0), supply.offers.base_price])
        self.units = Units(typical_volume, float(prices.mean()) or 1.0)
        self._lp = LinearProgram(supply, risk, self.units, glop.WARM)

    def solve(self, rhs: Floats) -> Purchase:
        if purchase := self._lp.solve(rhs):
            return purchase
        # Now and then GLOP fails on a sound LP. Its basis is then suspect too, so both start afresh.
        self._lp = LinearProgram(self._supply, self._risk, self.units, glop.WARM)
        if purchase := LinearProgram(self._supply, self._risk, self.units, glop.COLD).solve(rhs):
            return purchase
        raise SolverFailure(f"GLOP could not solve the purchases, even from scratch. {glop.ADVICE}")


@dataclass(frozen=True)
class Units:
    """GLOP's tolerances are absolute, so it counts in a typical volume and a typical price."""

    volume: float
    price: float

    @property
    def money(self) -> float:
        return self.volume * self.price


class LinearProgram:
    def __init__(self, supply: Supply, risk: RiskAttitude, units: Units, parameters: str) -> None:
        self._solver, self._units = glop.new_solver(parameters), units
        self._objective = self._solver.Objective()
        self._objective.SetMaximization()
        self._add_volumes(supply)
        self._add_mean_profit(supply, risk)
        self._add_tail(supply, risk)

    def move_to(self, rhs: Floats) -> None:
        units, periods = self._units, len(self._bought)
        for bought, room in zip(self._bought, rhs[:periods] / units.volume, strict=True):
            bought.SetUb(room)
        self._cover.SetLb(rhs[periods] / units.volume)
        for day, loss in zip(self._days, rhs[periods + 1 : -1] / units.money, strict=True):
            day.SetLb(loss)

    def solve(self, rhs: Floats) -> Purchase | None:
        units, periods = self._units, len(self._bought)
        self.move_to(rhs)
        if not glop.solved(self._solver):
            return None
        volumes = np.array([[volume.solution_value() for volume in row] for row in self._volumes])
        duals = [
            *(max(bought.reduced_cost(), 0) * units.price for bought in self._bought),
            self._cover.dual_value() * units.price,
            *(day.dual_value() for day in self._days),
            1,
        ]
        return Purchase(
            volumes=np.where(volumes > 1e-12, volumes, 0).reshape(-1, periods) * units.volume,
            objective=self._objective.Value() * units.money + rhs[-1],
            duals=np.array(duals),
            volume_duals=np.array([total.reduced_cost() for total in self._totals]) * units.price,
        )

    def _variable(self, low: float = 0, high: float = inf, worth: float = 0) -> glop.Variable:
        variable = self._solver.NumVar(low, high, "")
        self._objective.SetCoefficient(variable, worth)
        return variable

    def _add_volumes(self, supply: Supply) -> None:
        """Q ≥ 0,   min_volume ≤ Σₜ Q ≤ max_volume,   Σₖ Q ≤ room,   ΣQ ≥ cover."""
        offers, unit, periods = supply.offers, self._units.volume, range(len(supply.held_volume))
        self._volumes = [[self._variable() for _ in periods] for _ in offers.names]
        self._totals = [
            self._variable(least / unit, most / unit)
            for least, most in zip(offers.min_volume, offers.max_volume, strict=True)
        ]
        self._bought = [self._variable() for _ in periods]
        for total, volumes in zip(self._totals, self._volumes, strict=True):
            glop.add_row(self._solver, 0, 0, [(total, -1), *((volume, 1) for volume in volumes)])
        for period, bought in enumerate(self._bought):
            glop.add_row(self._solver, 0, 0, [(bought, -1), *((row[period], 1) for row in self._volumes)])
        self._cover = glop.add_row(self._solver, 0, inf, [(total, 1) for total in self._totals])

    def _add_mean_profit(self, supply: Supply, risk: RiskAttitude) -> None:
        """Spot purchases saved, less the contracts' cost.

        A cost that is the same on every day shifts the CVaR of lost profit by itself, so it is weighed by
        1 + aversion here and kept out of the days' rows, which makes them far sparser.
        The distance from the preferred shape is |x| = 2·x⁺ − x, which takes one row where |x| takes two.
        """
        offers, unit = supply.offers, self._units.price
        weight = risk.worth_of_sure_income
        for bought, price in zip(self._bought, risk.probabilities @ supply.spot.blended_price, strict=True):
            self._objective.SetCoefficient(bought, price / unit)
        steady_congestion = _steady(offers.congestion_price)
        varying_congestion = risk.probabilities @ offers.congestion_price - steady_congestion
        steady_price = offers.base_price + offers.transmission_price[:, None] + steady_congestion
        price = (weight * (steady_price + offers.deviation_price) + varying_congestion) / unit
        deviation_price = weight * offers.deviation_price / unit
        for contract, (total, volumes) in enumerate(zip(self._totals, self._volumes, strict=True)):
            shape = offers.preferred_shape[contract]
            self._objective.SetCoefficient(total, deviation_price[contract] @ shape)
            for period, volume in enumerate(volumes):
                self._objective.SetCoefficient(volume, -price[contract, period])
                if deviation_price[contract, period] and shape[period]:
                    below_curve = self._variable(worth=-2 * deviation_price[contract, period])
                    glop.add_row(
                        self._solver, 0, inf, [(below_curve, 1), (volume, 1), (total, -shape[period])]
                    )

    def _add_tail(self, supply: Supply, risk: RiskAttitude) -> None:
        """excess[s] + v + Σ β[s]·Q − congestion[s] ≥ unhedged loss[s]."""
        threshold = self._variable(-inf, inf, worth=-risk.aversion)
        congestion = supply.offers.congestion_price
        congestion = (congestion - _steady(congestion)[:, None]) / self._units.price
        self._days = []
        for day, weight in enumerate(risk.tail_weights):
            terms = [(self._variable(worth=-risk.aversion * weight), 1.0), (threshold, 1.0)]
            terms += zip(self._bought, supply.spot.blended_price[day] / self._units.price, strict=True)
            if risk.measure == "profit":
                for volumes, prices in zip(self._volumes, congestion[:, day], strict=True):
                    terms += zip(volumes, (-prices).tolist(), strict=True)
            self._days.append(glop.add_row(self._solver, 0, inf, terms))


def _steady(congestion_price: Floats) -> ContractsByPeriods:
    """The part of the congestion charge that is due on every day."""
    return np.asarray(congestion_price.min(axis=1))
