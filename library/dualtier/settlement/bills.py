"""What customers pay for a month: their load at their prices, held to their caps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from dualtier.documents.shapes import Days, Floats, Indices, Periods
from dualtier.settlement.formulas import AnyFormula, Formula, MonthPrices, as_formula
from dualtier.settlement.loads import Breakdown, Loads

_ROWS_AT_ONCE = 100  # keeps [periods, paths, rows] to a few tens of MB


def capped(bill: Floats, at_cap: Floats, energy: Floats) -> Floats:
    """min(Σ price · load, Σ cap · load), over a whole month (封顶). One who uses nothing net has no cap."""
    return np.minimum(bill, np.where(energy > 0, at_cap, np.inf))


class Bills:
    """One for each row of the loads. Money and energy are [paths, rows]."""

    def __init__(
        self,
        loads: Loads,
        formulas: Sequence[AnyFormula],
        caps: Sequence[AnyFormula | None],
        prices: MonthPrices,
    ) -> None:
        self.loads, self._formulas, self._caps, self._prices = loads, formulas, caps, prices
        [self.energy] = loads.energy()
        [self.before_cap] = _PriceList(formulas, loads).cost(prices)
        self._at_cap = _PriceList(caps, loads).cost(prices)[0] + [
            np.inf if cap is None else 0 for cap in caps
        ]

    @cached_property
    def amount(self) -> Floats:
        return capped(self.before_cap, self._at_cap, self.energy)

    @property
    def revenue(self) -> Floats:
        return np.asarray(self.amount.sum(axis=1))

    def by_day(self) -> Days:
        """The revenue of a month that has happened. What a cap takes off is shared by the days' energy."""
        before_cap = _PriceList(self._formulas, self.loads).cost(self._prices, "day")
        relief = (self.before_cap - self.amount) / np.where(self.energy > 0, self.energy, 1)
        return np.asarray((before_cap - relief * self.loads.energy("day")).sum(axis=(1, 2)))

    def gain_if_raised(self, own: MonthPrices, others: MonthPrices) -> Periods:
        """What the expected revenue gains as each period in turn is raised: see `MonthPrices.raised`."""
        gain = np.zeros(self.loads.metered.shape[2])
        for start in range(0, len(self.loads), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            bill, at_cap = (
                money[:, rows] + _PriceList(formulas[rows], self.loads[rows]).rise(self._prices, own, others)
                for money, formulas in ((self.before_cap, self._formulas), (self._at_cap, self._caps))
            )
            gain += (
                (capped(bill, at_cap, self.energy[:, rows]) - self.amount[:, rows]).sum(axis=2).mean(axis=1)
            )
        return gain


class _PriceList:
    """Each row's formula as weights on the few prices that rows share, so that each is worked out once."""

    def __init__(self, formulas: Sequence[AnyFormula | None], loads: Loads) -> None:
        self._loads, self._fixed = loads, np.zeros((len(loads), loads.metered.shape[2]))
        self._weights: dict[str, dict[int, float]] = defaultdict(dict)
        self._shared: dict[str, Formula] = {}
        for row, formula in enumerate(as_formula(each or 0) for each in formulas):
            if formula.is_linear:
                self._fixed[row] = formula.fixed
                parts = [(Formula(follows={name: 1}), weight) for name, weight in formula.follows.items()]
            else:
                parts = [(formula, 1)]
            for part, weight in parts:
                self._shared[key := part.model_dump_json()] = part
                self._weights[key][row] = weight

    def cost(self, prices: MonthPrices, by: Breakdown = "month") -> Floats:
        cost = self._loads.cost_at_own_prices(self._fixed, by)
        for formula, rows, weights in self._parts():
            cost = _added(cost, rows, weights * self._loads[rows].cost(prices[formula], by))
        return cost

    def rise(self, before: MonthPrices, own: MonthPrices, others: MonthPrices) -> Floats:
        rise = np.zeros((1, 1, len(self._loads)))
        for formula, rows, weights in self._parts():
            elsewhere = others[formula]
            if (everywhere := elsewhere - before[formula]).any():
                rise = _added(rise, rows, weights * self._loads[rows].cost(everywhere))
            if (there := own[formula] - elsewhere).any():
                rise = _added(rise, rows, weights * self._loads[rows].cost(there, "period"))
        return rise

    def _parts(self) -> Iterator[tuple[Formula, Indices | slice, Floats]]:
        for key, weights in self._weights.items():
            rows = slice(None) if len(weights) == len(self._loads) else np.array([*weights])
            yield self._shared[key], rows, np.array([*weights.values()])


def _added(total: Floats, rows: Indices | slice, part: Floats) -> Floats:
    """`total` grows to the part's periods and paths, if it has fewer."""
    shape = (*np.broadcast_shapes(total.shape[:2], part.shape[:2]), total.shape[2])
    if shape != total.shape:
        total = np.broadcast_to(total, shape).copy()
    total[:, :, rows] += part
    return total
