"""The lowest fixed price for one more load: on its own, and as a part of the book."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from dualtier.book.best_trades import LEAST_GAIN, best_sides
from dualtier.book.limits import Limits
from dualtier.book.offers import TradingOptions
from dualtier.book.outlook import MonthOutlook, Outlook
from dualtier.book.payoff import Outcome, Payoff
from dualtier.book.products import Products
from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.messages import _
from dualtier.documents.shapes import DaysByPeriods, Floats
from dualtier.optimization.cutting_planes import CuttingPlanes
from dualtier.optimization.progress import Stopping
from dualtier.settlement.rules import Rules
from dualtier.settlement.wholesale import Purchases

_TOLERANCE = 0.03  # of a price
_GROWTH = 0.01  # of the book, to see how its hedge follows its load


@dataclass(frozen=True)
class NewLoad:
    """A prospect in one month."""

    forecast: DaysByPeriods
    by_path: Floats


@dataclass(frozen=True)
class BreakEven:
    price: float
    outcome: Outcome  # at that price
    sides: Floats
    hedge_cost: Floats  # expected, by month


class Pricer:
    def __init__(
        self,
        outlook: Outlook,
        options: TradingOptions,
        months: Sequence[MonthOutlook],
        products: Products,
        smallest: float,
        stop: Stopping,
    ) -> None:
        """`smallest` is the least energy to be priced, which says how exact the book's hedge must be."""
        self._risk, self._options, self._months, self._products = outlook.risk, options, months, products
        payoff, limits = Payoff(months, products, outlook.risk), Limits(products, months, options)
        best = best_sides(
            payoff, limits, products.price, max(_TOLERANCE / 5 * smallest, 1e-7 * limits.scale), stop
        )
        self._sides, self._target = best.point, best.value
        self.without = BreakEven(
            0, self._outcome(payoff, best.point), best.point, self._hedge_cost(best.point)
        )
        self._hedge_ratios = self._marginal_hedge(stop)

    def alone(self, loads: Sequence[NewLoad]) -> list[MonthOutlook]:
        """A book of this load and nothing else: no trades, declarations, cap, refund or cover."""
        months = []
        for month, load in zip(self._months, loads, strict=True):
            delivery, none = month.delivery, 0 * load.forecast
            purchases = Purchases(
                none, none, none, np.full(len(none), False), delivery.purchases.buys_rest_day_ahead
            )
            rules = Rules(reference=delivery.rules.reference, fees=delivery.rules.fees)
            delivery = replace(
                delivery, load=load.by_path, revenue=np.zeros(1), purchases=purchases, rules=rules
            )
            months.append(MonthOutlook(month.days, delivery, load.forecast))
        return months

    def price_alone(self, months: Sequence[MonthOutlook], stop: Stopping) -> BreakEven:
        payoff = Payoff(months, self._products, self._risk)
        limits = Limits(self._products, months, self._options.model_copy(update={"min_cover": 0}))
        return self._lowest(payoff, limits, payoff.energy, 0, [0 * self._sides], stop)

    def price_with_book(self, loads: Sequence[NewLoad], alone: BreakEven, stop: Stopping) -> BreakEven:
        """Raises `NoFeasiblePlan` if no price is enough."""
        usual = self._hedge_ratios * self._products.load_covered([each.forecast for each in loads])
        # The usual step often just passes a limit, where a shorter one would keep it.
        return self._price_added(loads, [usual, 0.8 * usual, alone.sides], stop)

    def _marginal_hedge(self, stop: Stopping) -> Floats:
        """By side, what the book trades for each MWh more of its own load.

        A search that starts from there needs a fraction of the cuts.
        """
        growth = [NewLoad(_GROWTH * each.forecast, _GROWTH * each.delivery.load) for each in self._months]
        covered = self._products.load_covered([each.forecast for each in growth])
        if covered.any() and sum(each.forecast.sum() for each in growth) > 0:
            with suppress(NoFeasiblePlan):
                step = self._price_added(growth, [], stop).sides - self._sides
                return np.asarray(step / np.where(covered, covered, inf))
        return 0 * covered

    def _price_added(self, loads: Sequence[NewLoad], steps: list[Floats], stop: Stopping) -> BreakEven:
        """`steps` are guesses at how the book's trades change."""
        months = [
            MonthOutlook(
                month.days,
                replace(month.delivery, load=month.delivery.load + load.by_path),
                month.forecast + load.forecast,
            )
            for month, load in zip(self._months, loads, strict=True)
        ]
        payoff, limits = (
            Payoff(months, self._products, self._risk),
            Limits(self._products, months, self._options),
        )
        energy = payoff.energy - self.without.outcome.payoff.energy
        guesses = (np.clip(self._sides + step, 0, self._products.most) for step in [*steps, 0 * self._sides])
        starts = [*filter(limits.allow, guesses)] or [limits.least_trades()]
        # To rule out trades that are many times the new load away would take most of the time.
        radius = self._products.load_covered(
            [np.maximum(each.forecast, each.forecast.mean()) for each in loads]
        )
        return self._lowest(payoff, limits, energy, self._target, starts, stop, radius)

    def _lowest(
        self,
        payoff: Payoff,
        limits: Limits,
        energy: Floats,
        target: float,
        starts: list[Floats],
        stop: Stopping,
        radius: Floats | float = inf,
    ) -> BreakEven:
        """The price that reaches the target is convex in the trades, so cutting planes find its least."""
        price = 0.0

        def priced(sides: Floats) -> Outcome:
            nonlocal price
            unpaid = self._outcome(payoff, sides)
            if (found := unpaid.break_even(energy, target + LEAST_GAIN * sides.sum(), price)) is None:
                raise NoFeasiblePlan(
                    _("No price makes up for this load, as the refund takes all that a higher one adds."), []
                )
            price = found
            return unpaid.earning(price * energy)

        def oracle(sides: Floats) -> tuple[float, Floats]:
            outcome = priced(sides)
            slope = outcome.slope_by_side(self._products.price) - LEAST_GAIN
            return -price, slope / (outcome.slope_in_margin * energy).sum()

        start = max(starts, key=lambda sides: oracle(sides)[0])
        search = CuttingPlanes(
            oracle, limits.polytope(), start, limits.unit, limits.unit / energy.sum(axis=0).mean()
        )
        sides = search.maximise_nearby(radius, _TOLERANCE, stop).point
        outcome = priced(sides)
        return BreakEven(price, outcome, sides, self._hedge_cost(sides))

    def _outcome(self, payoff: Payoff, sides: Floats) -> Outcome:
        return payoff.at(self._products.volume_by_side @ sides, self._products.costs(sides))

    def _hedge_cost(self, sides: Floats) -> Floats:
        products = self._products
        worth = products.spot_value.mean(axis=1) @ (products.volume_by_side @ sides)
        return np.asarray(products.month_shares @ products.costs(sides) - worth)
