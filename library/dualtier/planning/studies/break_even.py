"""The price at which one more customer leaves the objective as it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.messages import _, listed
from dualtier.documents.shapes import ContractsByPeriods, Days, Floats, Periods
from dualtier.optimization.roots import concave_root
from dualtier.planning.model import Model
from dualtier.planning.outcomes import load_premium
from dualtier.planning.plan.figures import confirm
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.program import Purchase
from dualtier.planning.purchase.right_hand_side import change_by_cost
from dualtier.planning.purchase.violations import conflicts
from dualtier.planning.sales import Sales

_FLAT = 1e-9  # a slope, as a part of the prospect's energy
_UNSEEN = 0.005  # a price below this shows as 0.00


class Saving(NamedTuple):
    """By how much a break-even is below the plain cost, for each MWh."""

    amount: float
    causes: str  # in words, with amounts that sum to it


class _Added(NamedTuple):
    """What a prospect is expected to add, for each MWh of it."""

    profit: float
    purchases: float
    recovery: float
    refund: float

    def saving(self, amount: float, spot_cost: float) -> Saving | None:
        if amount < _UNSEEN:
            return None
        parts = {
            _("buying below the province's spot price"): spot_cost - self.purchases,
            _("recovery on contract cover"): -self.recovery,
            _("refund of margin"): -self.refund,
            _("offsetting the plan's risk"): -self.profit,
        }
        parts[_("the price cap")] = amount - sum(parts.values())
        causes = (
            _("{cause} {amount:,.2f}", cause=cause, amount=part)
            for cause, part in sorted(parts.items(), key=lambda each: -each[1])
            if abs(part) >= _UNSEEN
        )
        return Saving(amount, listed(causes))


@dataclass(frozen=True)
class BreakEven:
    price: float  # fixed, whatever the cap on prices
    fee: float | None  # over spot; None if the cap or the refund leaves none that is enough
    risk_premium: float  # the part of the fixed price that is expected to be profit
    extra_volumes: ContractsByPeriods
    spot_cost: float  # of the load on its own
    fees: float
    price_saving: Saving | None  # if the price is below the spot cost and fees
    fee_saving: Saving | None  # if the fee is below the fees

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
        self._expected_without = self._expected(sales, self._without)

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
        spot_cost, fees = (
            float(model.risk.mean(spot_price * model.supply.load_factor)),
            model.supply.rules.fees,
        )
        at_price = self._added(sales, purchase, energy)
        fee, at_fee = (over_spot[0], self._added(*over_spot[1:], energy)) if over_spot else (None, None)
        return BreakEven(
            price=price,
            fee=fee,
            risk_premium=at_price.profit,
            extra_volumes=purchase.volumes - self._without.volumes,
            spot_cost=spot_cost,
            fees=fees,
            price_saving=at_price.saving(spot_cost + fees - price, spot_cost),
            fee_saving=at_fee.saving(fees - fee, spot_cost) if at_fee and fee is not None else None,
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

    def _added(self, sales: Sales, purchase: Purchase, energy: float) -> _Added:
        return _Added(*((self._expected(sales, purchase) - self._expected_without) / energy).tolist())

    def _expected(self, sales: Sales, purchase: Purchase) -> Floats:
        """The figures of `_Added`, in all, once plain arithmetic has confirmed the purchase."""
        risk, settled = self._model.risk, self._model.supply.settle(sales, purchase.volumes)
        objective = float(risk.objective(settled.profit, settled.spot_cost))
        confirm(self._model, purchase, sales.demand, objective, float(np.abs(sales.revenue).max()))
        lines = settled.lines
        figures = settled.profit, settled.spot_cost + lines.contracts, settled.cover_recovery, lines.refund
        return np.array([risk.mean(each) for each in np.broadcast_arrays(*figures)])
