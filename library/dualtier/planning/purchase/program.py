"""The purchase LP: built once, then solved for one right-hand side after another from GLOP's last basis.

Each MWh of new contracts replaces one at the blended spot price β, whatever the demand: either contracts
never add to a surplus, or there is one spot market, which buys and sells at one price. The tariffs therefore
reach the LP only through its right-hand side. The LP finds what contracts add to the objective:

    max  E[gain − refund − recovery] − aversion · (v + E[excess] / (1 − confidence))
    gain[s]   = Σ β[s]·Q − cost(Q)[s]
    excess[s] ≥ unhedged loss[s] − gain[s] + refund[s] + recovery[s] − v

Where risk is measured on spot cost, the last line leaves out cost(Q).
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from dualtier.documents.shapes import Contracts, ContractsByPeriods, Floats, Periods
from dualtier.optimization import glop
from dualtier.optimization.glop import Terms
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.supply import Supply


@dataclass(frozen=True)
class Purchase:
    volumes: ContractsByPeriods
    objective: float
    duals: Floats  # the objective's slope along each number of the right-hand side
    volume_duals: Contracts  # the same along each contract's max_volume if positive, else its min_volume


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
        raise glop.failure()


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
        self._supply, self._risk = supply, risk
        self._objective = self._solver.Objective()
        self._objective.SetMaximization()
        self._rows: list[glop.Row] = []  # those whose lower bounds are in the right-hand side, in its order
        self._in_energy: list[bool] = []  # of each of them; the others count money
        self._add_volumes()
        steady_cost = self._add_mean_profit()
        days = self._add_tail()
        if supply.max_daily_share:
            self._add_bounded_row([(total, -1) for total in self._totals], in_energy=True)
        self._add_gains(days, steady_cost)
        self._add_cover_recovery(days)
        in_energy = np.array([*[True] * len(self._bought), *self._in_energy, False])
        self._rhs_units = np.where(in_energy, units.volume, units.money)
        self._dual_units = np.where(in_energy, units.price, 1)

    def move_to(self, rhs: Floats) -> None:
        bounds, periods = (rhs / self._rhs_units).tolist(), len(self._bought)
        for bought, room in zip(self._bought, bounds[:periods], strict=True):
            bought.SetUb(room)
        for row, least in zip(self._rows, bounds[periods:-1], strict=True):
            row.SetLb(least)

    def solve(self, rhs: Floats) -> Purchase | None:
        units, shapes = self._units, self._supply.offers.preferred_shape
        self.move_to(rhs)
        if not glop.solved(self._solver):
            return None
        volumes = np.array(
            [
                [each.solution_value() for each in by_period] if by_period else total.solution_value() * shape
                for total, by_period, shape in zip(self._totals, self._volumes, shapes, strict=True)
            ]
        )
        duals = [
            *(max(bought.reduced_cost(), 0) for bought in self._bought),
            *(row.dual_value() for row in self._rows),
            1,
        ]
        return Purchase(
            volumes=np.where(volumes > 1e-12, volumes, 0).reshape(shapes.shape) * units.volume,
            objective=self._objective.Value() * units.money + rhs[-1],
            duals=np.array(duals) * self._dual_units,
            volume_duals=np.array([total.reduced_cost() for total in self._totals]) * units.price,
        )

    def _variable(self, low: float = 0, high: float = inf, worth: float = 0) -> glop.Variable:
        variable = self._solver.NumVar(low, high, "")
        self._objective.SetCoefficient(variable, worth)
        return variable

    def _add_bounded_row(self, terms: Terms, *, in_energy: bool) -> glop.Row:
        self._rows.append(glop.add_row(self._solver, 0, inf, terms))
        self._in_energy.append(in_energy)
        return self._rows[-1]

    def _priced(self, contract: int, prices: Periods) -> Terms:
        """Σₜ price · Q. A contract of fixed shape has one variable, its total."""
        if by_period := self._volumes[contract]:
            return list(zip(by_period, prices.tolist(), strict=True))
        return [(self._totals[contract], float(prices @ self._supply.offers.preferred_shape[contract]))]

    def _add_volumes(self) -> None:
        """Q ≥ 0,   min_volume ≤ Σₜ Q ≤ max_volume,   Σₖ Q ≤ room,   ΣQ ≥ cover."""
        offers, unit = self._supply.offers, self._units.volume
        periods = range(len(self._supply.held_volume))
        self._volumes = [[] if fixed else [self._variable() for _ in periods] for fixed in offers.fixed_shape]
        self._totals = [
            self._variable(least / unit, most / unit)
            for least, most in zip(offers.min_volume, offers.max_volume, strict=True)
        ]
        self._bought = [self._variable() for _ in periods]
        contracts = list(zip(self._totals, self._volumes, offers.preferred_shape, strict=True))
        for total, volumes, _shape in contracts:
            if volumes:
                glop.add_row(self._solver, 0, 0, [(total, -1), *((volume, 1) for volume in volumes)])
        for period, bought in enumerate(self._bought):
            delivered = [
                (volumes[period], 1) if volumes else (total, shape[period])
                for total, volumes, shape in contracts
            ]
            glop.add_row(self._solver, 0, 0, [(bought, -1), *delivered])
        self._add_bounded_row([(total, 1) for total in self._totals], in_energy=True)

    def _add_mean_profit(self) -> Terms:
        """Spot purchases saved, less the contracts' cost. Returns the cost that is the same on every day.

        That cost shifts the CVaR of lost profit by itself, so it is weighed by 1 + aversion here and kept out
        of the days' rows, which makes them far sparser.
        The distance from the preferred shape is |x| = 2·x⁺ − x, which takes one row where |x| takes two.
        """
        risk, offers, unit = self._risk, self._supply.offers, self._units.price
        weight = risk.worth_of_sure_income
        mean_spot_price = risk.probabilities @ self._supply.spot.blended_price
        for bought, price in zip(self._bought, mean_spot_price, strict=True):
            self._objective.SetCoefficient(bought, price / unit)
        steady_congestion = _steady(offers.congestion_price)
        varying_congestion = risk.probabilities @ offers.congestion_price - steady_congestion
        deviation_price = offers.deviation_price * ~offers.fixed_shape[:, None]
        steady_price = (
            offers.base_price + offers.transmission_price[:, None] + steady_congestion + deviation_price
        )
        price = (weight * steady_price + varying_congestion) / unit
        deviation_worth = weight * deviation_price / unit
        steady_cost: Terms = []
        for contract, (total, volumes) in enumerate(zip(self._totals, self._volumes, strict=True)):
            shape = offers.preferred_shape[contract]
            for variable, worth in self._priced(contract, -price[contract]):
                self._objective.SetCoefficient(variable, worth)
            steady_cost += self._priced(contract, steady_price[contract] / unit)
            if volumes:
                self._objective.SetCoefficient(total, deviation_worth[contract] @ shape)
                steady_cost.append((total, -deviation_price[contract] @ shape / unit))
            for period in np.flatnonzero(deviation_price[contract] * shape):
                below_curve = self._variable(worth=-2 * deviation_worth[contract, period])
                glop.add_row(
                    self._solver, 0, inf, [(below_curve, 1), (volumes[period], 1), (total, -shape[period])]
                )
                steady_cost.append((below_curve, 2 * deviation_price[contract, period] / unit))
        return steady_cost

    def _add_tail(self) -> list[glop.Row]:
        """excess[s] + v ≥ unhedged loss[s]. The steps that follow add their terms to these rows."""
        aversion = self._risk.aversion
        threshold = self._variable(-inf, inf, worth=-aversion)
        return [
            self._add_bounded_row(
                [(self._variable(worth=-aversion * weight), 1), (threshold, 1)], in_energy=False
            )
            for weight in self._risk.tail_weights
        ]

    def _add_gains(self, days: list[glop.Row], steady_cost: Terms) -> None:
        """Σ β[s]·Q − congestion[s] for each day's row, less any refund of share · refundable[s], where

        refundable[s] ≥ (unhedged margin[s] − threshold · V[s]) + that gain − the steady cost.
        """
        supply, risk, unit = self._supply, self._risk, self._units.price
        congestion = supply.offers.congestion_price
        congestion = (congestion - _steady(congestion)[:, None]) / unit
        congested = np.flatnonzero(congestion.any(axis=(1, 2))).tolist() if risk.measure == "profit" else []
        refund = supply.rules.margin_refund
        cost = self._equal_to(steady_cost) if refund else None
        for day, row in enumerate(days):
            gain: Terms = list(
                zip(self._bought, (supply.spot.blended_price[day] / unit).tolist(), strict=True)
            )
            for contract in congested:
                gain += self._priced(contract, -congestion[contract, day])
            if refund:
                gained = self._equal_to(gain)  # so that its many terms stand once
                refundable = self._variable(worth=-refund.share * risk.probabilities[day])
                self._add_bounded_row([(refundable, 1), (gained, -1), (cost, 1)], in_energy=False)
                gain = [(gained, 1), (refundable, -refund.share)]
            glop.set_terms(row, gain)

    def _add_cover_recovery(self, days: list[glop.Row]) -> None:
        """short ≥ min · V − C  and  long ≥ C − max · V, once for each load that a month may have."""
        supply = self._supply
        if not (cover := supply.rules.cover):
            return
        gap = (
            cover.multiple * (cover.contract_price - supply.spot.intra_price.mean(axis=1)) / self._units.price
        )
        for side in (1, -1) if cover.max is not None else (1,):
            for factor in np.unique(supply.load_factor):
                charge = np.maximum(side * gap, 0) * (supply.load_factor == factor)
                missed = self._variable(worth=-self._risk.probabilities @ charge)
                self._add_bounded_row(
                    [(missed, 1), *((total, side) for total in self._totals)], in_energy=True
                )
                for row, price in zip(days, charge.tolist(), strict=True):
                    glop.set_terms(row, [(missed, -price)])

    def _equal_to(self, terms: Terms) -> glop.Variable:
        variable = self._variable(-inf, inf)
        glop.add_row(self._solver, 0, 0, [(variable, -1), *terms])
        return variable


def _steady(congestion_price: Floats) -> ContractsByPeriods:
    """The part of the congestion charge that is due on every day."""
    return np.asarray(congestion_price.min(axis=1))
