"""The purchase LP's constraints that move with the tariffs. Each has its rows and their bounds."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.optimization.glop import Row, Variable, set_terms
from dualtier.planning.purchase.supply import Supply
from dualtier.planning.purchase.variables import Variables
from dualtier.settlement.cover import CoverLimit
from dualtier.settlement.lines import MarginRefund


@dataclass(frozen=True)
class Unhedged:
    """Candidates before any new contract. A right-hand side is linear in these, so they may be changes."""

    room: Floats  # [candidates, periods]
    least: Floats  # [candidates]: what new contracts must add in the day
    most: Floats  # [candidates]: what they may
    loss: Floats  # [candidates, days], less its mean
    margin: Floats  # [candidates, days]
    energy: Floats  # [candidates], as expected
    held: float


class Constraint(ABC):
    in_energy: ClassVar[bool] = True  # or else it counts money
    is_ceiling: ClassVar[bool] = False  # the right-hand side is an upper bound, and not a lower one

    @abstractmethod
    def add(self, lp: Variables) -> list[Row | Variable]:
        """Its rows, or the variables that it bounds."""

    @abstractmethod
    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        """[candidates, rows]."""


class Room(Constraint):
    """bought[t] ≤ room[t]"""

    is_ceiling = True

    def add(self, lp: Variables) -> list[Variable]:
        return lp.bought

    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        return unhedged.room


class MinimumCover(Constraint):
    """Σ total ≥ least"""

    def add(self, lp: Variables) -> list[Row]:
        return [lp.program.row("minimum_cover", [(total, 1) for total in lp.totals])]

    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        return unhedged.least[:, None]


class Tail(Constraint):
    """excess[s] + value at risk + gain[s] ≥ unhedged loss[s]"""

    in_energy = False

    def add(self, lp: Variables) -> list[Row]:
        program, aversion = lp.program, lp.risk.aversion
        value_at_risk = program.variable("value_at_risk", -inf, inf, worth=-aversion)
        for day, (weight, gain) in enumerate(zip(lp.risk.tail_weights, lp.gains, strict=True)):
            excess = program.variable(f"excess[{day}]", worth=-aversion * weight)
            lp.tail.append(program.row(f"tail[{day}]", [(excess, 1), (value_at_risk, 1), *gain]))
        return lp.tail

    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        return unhedged.loss


class DailyRoom(Constraint):
    """−Σ total ≥ −most"""

    def add(self, lp: Variables) -> list[Row]:
        return [lp.program.row("daily_room", [(total, -1) for total in lp.totals])]

    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        return -unhedged.most[:, None]


@dataclass(frozen=True)
class Refund(Constraint):
    """refundable[s] − gain[s] + steady cost ≥ the unhedged margin's excess over the threshold"""

    rule: MarginRefund
    load_factor: Floats
    in_energy = False

    def add(self, lp: Variables) -> list[Row]:
        program, rows, cost = lp.program, [], lp.program.sum_of("steady_cost", lp.steady_cost)
        for day, [(gain, _one)] in enumerate(lp.gains):
            refundable = program.variable(
                f"refundable[{day}]", worth=-self.rule.share * lp.risk.probabilities[day]
            )
            rows.append(program.row(f"refund[{day}]", [(refundable, 1), (gain, -1), (cost, 1)]))
            set_terms(lp.tail[day], [(refundable, -self.rule.share)])
        return rows

    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        return np.asarray(self.rule.excess(unhedged.margin, np.outer(unhedged.energy, self.load_factor)))


@dataclass(frozen=True)
class CoverRecovery(Constraint):
    """gap ± Σ total ≥ the unhedged gap beyond one end of the band, for each load that a month may have"""

    limit: CoverLimit
    contract_price: float
    load_factors: Floats  # each once

    def add(self, lp: Variables) -> list[Row]:
        supply, limit, rows = lp.supply, self.limit, []
        charges = limit.charge(self.contract_price, supply.spot.intra_price.mean(axis=1)) / lp.units.price
        for factor in self.load_factors:
            name, charge = f"{limit.name}[{factor:g}]", charges * (supply.load_factor == factor)
            gap = lp.program.variable(name, worth=-lp.risk.probabilities @ charge)
            rows.append(lp.program.row(name, [(gap, 1), *((total, limit.direction) for total in lp.totals)]))
            for row, price in zip(lp.tail, charge.tolist(), strict=True):
                set_terms(row, [(gap, -price)])
        return rows

    def right_hand_side(self, unhedged: Unhedged) -> Floats:
        return np.asarray(self.limit.gap(np.outer(unhedged.energy, self.load_factors), unhedged.held))


def constraints_of(supply: Supply) -> list[Constraint]:
    constraints = [Room(), MinimumCover(), Tail()]
    if supply.max_daily_share:
        constraints.append(DailyRoom())
    if refund := supply.rules.margin_refund:
        constraints.append(Refund(refund, supply.load_factor))
    if cover := supply.rules.cover:
        factors = np.unique(supply.load_factor)
        constraints += [CoverRecovery(limit, cover.contract_price, factors) for limit in cover.limits()]
    return constraints
