"""Each path's profit as a function of new trades. It is concave in them, and its slopes give the cuts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dualtier.book.outlook import MonthOutlook
from dualtier.book.products import Products
from dualtier.documents.shapes import Floats
from dualtier.optimization.risk import RiskAttitude
from dualtier.optimization.roots import concave_root

_USUAL_PRICE = 300


@dataclass(frozen=True)
class _CoverCells:
    """One end of one rule's band in one month, in the cells that some offer reaches."""

    gap: Floats  # [paths, cells], before trading
    charge: Floats  # [paths or 1, cells]
    closed_by: Floats  # [cells, offers]


class Payoff:
    def __init__(self, months: Sequence[MonthOutlook], products: Products, risk: RiskAttitude) -> None:
        self.products, self.risk = products, risk
        every_path, lines = np.zeros(len(risk.probabilities)), [month.delivery.lines for month in months]
        self.refund = lines[0].margin_refund
        self.margin = np.array([every_path + each.margin for each in lines])  # [months, paths]
        self.energy = np.array([every_path + each.energy for each in lines])
        self._cover = list(self._cover_cells(months))
        # What no new trade changes.
        self._recovery = sum((each.cover_recovery + each.declaration_recovery for each in lines), every_path)
        self._recovery -= sum(np.vecdot(np.maximum(cells.gap, 0), cells.charge) for cells in self._cover)

    def at(self, volumes: Floats, costs: Floats) -> "Outcome":
        """Both are by offer."""
        products, recovery, charged = self.products, self._recovery, []
        for cells in self._cover:
            closed = cells.closed_by @ volumes
            charge = (cells.gap > closed) * cells.charge
            recovery = recovery + np.vecdot(charge, cells.gap) - charge @ closed
            charged.append((charge, cells.closed_by))
        margin = self.margin + products.spot_value @ volumes - (products.month_shares @ costs)[:, None]
        return Outcome(self, margin, recovery, charged)

    def _cover_cells(self, months: Sequence[MonthOutlook]) -> Iterator[_CoverCells]:
        for month, profile in zip(months, self.products.profiles, strict=True):
            for test in month.delivery.cover if month.delivery.charges_cover and profile.any() else ():
                delivered = test.sums(profile)
                reached = delivered.any(axis=0)
                shape = len(self.risk.probabilities), int(reached.sum())
                for limit in test.rule.limits():
                    gap, charge = limit.gap(test.load, test.contracted), limit.charge(*test.mean_prices)
                    gap, charge = (
                        np.ascontiguousarray(np.broadcast_to(each[:, reached], shape))
                        for each in (gap, charge)
                    )
                    yield _CoverCells(gap, charge, limit.direction * delivered[:, reached].T)


@dataclass(frozen=True)
class Outcome:
    """Of some trades."""

    payoff: Payoff
    margin: Floats  # [months, paths]
    recovery: Floats  # [paths]
    charged: list[
        tuple[Floats, Floats]
    ]  # what a MWh more would save in each cell, and what each offer closes

    @cached_property
    def profit(self) -> Floats:
        refund = self.payoff.refund
        kept = self.margin - refund.amount(self.margin, self.payoff.energy) if refund else self.margin
        return np.asarray(kept.sum(axis=0) - self.recovery)

    @property
    def objective(self) -> float:
        return self.payoff.risk.of_profit(self.profit)

    @cached_property
    def _path_weights(self) -> Floats:
        return self.payoff.risk.slopes(self.profit)

    @cached_property
    def slope_in_margin(self) -> Floats:
        """[months, paths]."""
        refund = self.payoff.refund
        refunded = (
            refund.share * (refund.excess(self.margin, self.payoff.energy) > 0) if refund else 0 * self.margin
        )
        return np.asarray(self._path_weights * (1 - refunded))

    def slope_by_side(self, prices: Floats) -> Floats:
        """Where the sides trade at these prices."""
        products, in_margin = self.payoff.products, self.slope_in_margin
        in_volume = np.tensordot(in_margin, products.spot_value)
        for charge, closed_by in self.charged:
            in_volume += self._path_weights @ charge @ closed_by
        in_cost = in_margin.sum(axis=1) @ products.month_shares
        return np.asarray(in_volume @ products.volume_by_side - in_cost @ products.volume_by_side * prices)

    def earning(self, income: Floats) -> "Outcome":
        return replace(self, margin=self.margin + income)

    def break_even(self, energy: Floats, objective: float, start: float = 0) -> float | None:
        """The price to be earned on [months, paths or 1] of energy, for the objective to be this.

        None if no price is enough, which takes a refund of the whole margin.
        """
        flat = 1e-9 * float(np.abs(energy).sum(axis=0).mean())

        def gap_and_slope(price: float) -> tuple[float, float]:
            outcome = self.earning(price * energy)
            slope = float((outcome.slope_in_margin * energy).sum())
            return objective - outcome.objective, slope if slope > flat else 0

        noise = (
            1e-13
            * float(np.abs(self.margin).sum(axis=0).max() + abs(objective))
            * (1 + self.payoff.risk.aversion)
        )
        return concave_root(gap_and_slope, start, _USUAL_PRICE, noise)
