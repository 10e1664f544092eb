"""The price at which one more customer leaves the objective as it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.messages import _, listed
from dualtier.documents.shapes import ContractsByPeriods, Days, Periods
from dualtier.optimization.roots import concave_root
from dualtier.planning.model import Model
from dualtier.planning.outcomes import load_premium
from dualtier.planning.plan.figures import confirm
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.program import Purchase
from dualtier.planning.purchase.right_hand_side import change_by_cost
from dualtier.planning.purchase.supply import Settlement
from dualtier.planning.purchase.violations import conflicts
from dualtier.planning.sales import Sales
from dualtier.settlement.lines import Amount

_FLAT = 1e-9  # a slope, as a part of the prospect's energy
HALF_A_CENT = 0.005  # a price below this shows as nothing


@dataclass(frozen=True)
class BreakEven:
    price: float  # fixed, whatever the cap on prices
    fee: float | None  # over spot; None if the cap or the refund leaves none that is enough
    risk_premium: float  # the part of the fixed price that is expected to be profit
    extra_volumes: ContractsByPeriods
    spot_cost: float  # of the load on its own
    fees: float
    recovery: float  # what it adds to the recovery on cover, for each MWh
    refund: float  # and to the refund of margin

    @property
    def shortfall(self) -> float:
        """How far the price is below the spot cost and fees."""
        return self.spot_cost + self.fees - self.price

    def causes(self) -> str:
        """Of the shortfall, the largest first. They sum to it."""
        parts = {
            _("recovery on contract cover"): -self.recovery,
            _("refund of margin"): -self.refund,
            _("offsetting the plan's risk"): -self.risk_premium,
        }
        parts[_("buying below the province's spot price")] = self.shortfall - sum(parts.values())
        return listed(
            _("{cause} {amount:,.2f}", cause=cause, amount=amount)
            for cause, amount in sorted(parts.items(), key=lambda part: -part[1])
            if abs(amount) >= HALF_A_CENT
        )

    def figures(self) -> dict[str, Any]:
        """As a result names them."""
        return {
            "break_even_price": self.price,
            "break_even_fee": self.fee,
            "expected_cost": self.price - self.risk_premium,
            "risk_premium": self.risk_premium,
            "spot_cost": self.spot_cost,
            "fees": self.fees,
        }


class Quoter:
    """Prices one prospect after another, each on its own, on one warm LP. Contracts are bought afresh."""

    def __init__(self, model: Model, sales: Sales) -> None:
        """`model` measures risk on profit. Raises `NoFeasiblePlan` if no purchase fits the sales."""
        self._model, self._sales, self._program = model, sales, model.purchase_program()
        self._require_a_purchase(
            sales.demand, _("Even without the prospect, no purchase meets the limits on contracts.")
        )
        self._without = self._purchase(sales)
        self._settled_without = self._confirmed(sales, self._without)

    def break_even(self, load: Periods, history: list[list[float]] | None = None) -> BreakEven:
        """`history` is the load on the price days. Raises `NoFeasiblePlan` if no price is enough."""
        model, energy, month = self._model, float(load.sum()), self._model.scenario.month
        premium = load_premium(model.scenario.market, month, history) @ load if month else 0.0
        unpaid = self._sales + Sales(load, np.zeros(1), np.array(premium))
        self._require_a_purchase(
            unpaid.demand, _("With the prospect, no purchase meets the limits on contracts.")
        )
        spot_price = (model.supply.spot.intra_price @ load + premium) / energy
        cap = month.price_cap if month and month.price_cap is not None else inf
        over_spot = self._root(unpaid, energy, lambda fee: spot_price + fee, cap, start=0)
        start = float(model.risk.mean(spot_price))
        if not (fixed := self._root(unpaid, energy, lambda price: 0 * spot_price + price, inf, start)):
            message = _("No price makes up for this load, as the refund takes all that a higher one adds.")
            raise NoFeasiblePlan(message, [])
        price, sales, purchase = fixed
        if over_spot:
            self._confirmed(*over_spot[1:])
        after, before = self._confirmed(sales, purchase), self._settled_without

        def added(figure: Callable[[Settlement], Amount]) -> float:
            return float(model.risk.mean(np.subtract(figure(after), figure(before)))) / energy

        return BreakEven(
            price=price,
            fee=over_spot[0] if over_spot else None,
            risk_premium=added(lambda each: each.profit),
            extra_volumes=purchase.volumes - self._without.volumes,
            spot_cost=float(model.risk.mean(spot_price * model.supply.load_factor)),
            fees=model.supply.rules.fees,
            recovery=added(lambda each: each.cover_recovery),
            refund=added(lambda each: each.lines.refund),
        )

    def _root(
        self, unpaid: Sales, energy: float, prices: Callable[[float], Days], cap: float, start: float
    ) -> tuple[float, Sales, Purchase] | None:
        """The objective is concave in the tariff, and its slope comes from the LP's duals."""
        model, found = self._model, []
        metered, unit = energy * model.supply.load_factor, model.scenario.retail.catalog_price

        def gap_and_slope(tariff: float) -> tuple[float, float]:
            sales = replace(unpaid, revenue=unpaid.revenue + metered * np.minimum(prices(tariff), cap))
            found.append((tariff, sales, purchase := self._purchase(sales)))
            [change] = change_by_cost(model.supply, model.risk, (-metered * (prices(tariff) < cap))[None])
            slope = float(change @ purchase.duals)
            return self._without.objective - purchase.objective, slope if slope >= _FLAT * energy else 0

        noise = 1e-12 * (np.abs(unpaid.revenue).max() + unit * energy)
        return None if concave_root(gap_and_slope, start, unit, noise) is None else found[-1]

    def _require_a_purchase(self, demand: Periods, message: str) -> None:
        if found := list(conflicts(ContractLimits.of(self._model.supply, demand))):
            raise NoFeasiblePlan(message, found)

    def _purchase(self, sales: Sales) -> Purchase:
        return self._program.solve(self._model.purchase_problems(sales[None])[0][0])

    def _confirmed(self, sales: Sales, purchase: Purchase) -> Settlement:
        risk, settled = self._model.risk, self._model.supply.settle(sales, purchase.volumes)
        objective = float(risk.objective(settled.profit, settled.spot_cost))
        confirm(self._model, purchase, sales.demand, objective, float(np.abs(sales.revenue).max()))
        return settled
