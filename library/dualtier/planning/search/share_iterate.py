"""One share and one set of tariffs, solved exactly, and what a small change of the share would do."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dualtier.documents.findings import TOLERANCE
from dualtier.documents.shapes import Floats, Periods
from dualtier.planning.model import Model
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.right_hand_side import change_by_cost
from dualtier.planning.purchase.trust_region import Linearisation, TrustRegionProgram
from dualtier.planning.retail.market import Uptake
from dualtier.planning.search.evaluator import Effort, Solution

_FINITE_DIFFERENCE = 1e-4
_PERIODS_AT_ONCE = 24  # each needs its own copy of the price history

# With nothing open in a period its share has no effect, though the right one might make some worth opening.
_LEAST_OPEN = 1e-3  # of the period's demand


class Iterate:
    def __init__(self, model: Model, tariffs: Floats, effort: Effort) -> None:
        self.model, self.share, self.program = model, model.supply.spot.inter_share, model.purchase_program()
        uptake = model.retail.sell(tariffs[None])
        self._demand = uptake.sales.demand[0]
        [self._rhs], [self.shortfalls] = self._observe(uptake)
        self.feasible = bool(self.shortfalls.max() <= TOLERANCE / 2)
        self.solution = Solution(model, tariffs, self.program.solve(self._rhs))
        effort.lp_solves += 1

    def merit(self, penalty: float) -> float:
        return float(self.solution.objective - penalty * np.maximum(self.shortfalls, 0).sum())

    def linearised(self, penalty: float) -> TrustRegionProgram:
        """With a variable for each period's share."""
        rhs_jacobian, violation_jacobian = self._slopes(np.full_like(self.share, _FINITE_DIFFERENCE))
        linearisation = Linearisation(self._rhs, rhs_jacobian, self.shortfalls, violation_jacobian, penalty)
        return TrustRegionProgram(self.model.supply, self.model.risk, self.program.units, linearisation)

    def estimated_gains(self, moves: Periods) -> Periods:
        """About what each period's move would gain, if it were made alone."""
        return np.asarray(self._slopes(moves)[0] @ self.solution.purchase.duals * moves)

    def _slopes(self, moves: Periods) -> tuple[Floats, Floats]:
        """Of the right-hand side and of the shortfalls, over each period's move."""
        moved = map(self._observe, self._with_each_share_moved(moves))
        rows, shortfalls = map(np.concatenate, zip(*moved, strict=True))
        rhs_jacobian = (rows - self._rhs) / moves[:, None] + self._on_the_open_position()
        return rhs_jacobian, (shortfalls - self.shortfalls) / moves[:, None]

    def _with_each_share_moved(self, moves: Periods) -> Iterator[Uptake]:
        """`split` and `capped` follow the blended price, so the share reaches customers too."""
        retail, price_gap = self.model.retail, self.model.supply.spot.price_gap.T
        for start in range(0, len(self.share), _PERIODS_AT_ONCE):
            periods = np.arange(len(self.share))[start : start + _PERIODS_AT_ONCE]
            blended = np.tile(retail.spot.blended, (len(periods), 1, 1))
            blended[periods - start, periods] += moves[periods, None] * price_gap[periods]
            market = replace(retail, spot=replace(retail.spot, blended=blended))
            yield market.sell(np.tile(self.solution.tariffs, (len(periods), 1)))

    def _on_the_open_position(self) -> Floats:
        supply = self.model.supply
        uncovered = self._demand - supply.held_volume
        open_position = np.maximum(
            uncovered - self.solution.purchase.volumes.sum(axis=0), _LEAST_OPEN * self._demand
        )
        return change_by_cost(
            supply, self.model.risk, (supply.spot.price_gap * open_position * (uncovered > 0)).T
        )

    def _observe(self, uptake: Uptake) -> tuple[Floats, Floats]:
        model = self.model
        rhs, no_purchase = model.purchase_problems(uptake.sales)
        shortfalls = np.column_stack([uptake.shortfalls(), no_purchase])
        if model.supply.signed:
            supply, volumes = model.supply.signed
            overruns = ContractLimits.of(supply, uptake.sales.demand).overruns(volumes)
            shortfalls = np.hstack([shortfalls, overruns / model.base_energy])
        return rhs, shortfalls
