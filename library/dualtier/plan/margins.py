"""A plan's explanation of itself, from the LP's duals: what one more MWh costs, and what each limit does."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from dualtier.documents.fields import ENERGY, FRACTION, PRICE, PURE
from dualtier.documents.wording import quoted
from dualtier.model import Model
from dualtier.plan.schema import BindingLimit
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.program import Purchase, right_hand_sides, shift_by_spot_cost
from dualtier.scenario.terms import Term
from dualtier.shapes import Floats, Periods

_FINITE_DIFFERENCE = 1e-7  # of a tariff's usual size
_BINDING_TOLERANCE = 1e-6  # of the same, or of a utility
_WORTHLESS = 1e-6  # of the objective's scale, for a change of the usual size


class Margins:
    def __init__(self, model: Model, tariffs: Floats, purchase: Purchase) -> None:
        self._model, self._tariffs, self._purchase = model, tariffs, purchase
        self._sales = model.retail.sell(tariffs[None])
        self._demand = self._sales.demand[0]
        self._room_duals, (self._cover_dual, *_) = np.split(purchase.duals, [len(self._demand)])
        supply = model.supply
        self._has_room = supply.max_contract_share * self._demand >= supply.held_volume
        self._least_worth = _WORTHLESS * model.objective_scale(purchase.objective)

    def marginal_cost(self) -> Periods:
        """The break-even price of load in each period. At a kink it is between those of more and less."""
        supply, risk = self._model.supply, self._model.risk
        price = np.where(
            self._demand >= supply.held_volume, supply.spot.blended_price, supply.spot.intra_price
        )
        slope = shift_by_spot_cost(supply, risk, price.T) @ self._purchase.duals
        slope += supply.max_contract_share * self._has_room * self._room_duals
        slope += supply.min_contract_share * self._cover_dual
        return np.asarray(0 - slope / risk.worth_of_sure_income)

    def binding_limits(self) -> list[BindingLimit]:
        return [*self._on_contracts(), *self._on_tariffs(), *self._on_utility()]

    def _on_contracts(self) -> Iterator[BindingLimit]:
        energy = float(self._demand.sum())
        shares = {
            "max_contract_share": float(self._room_duals @ (self._has_room * self._demand)),
            "min_contract_share": -float(self._cover_dual) * energy,
        }
        easiest = {"max_contract_share": 1, "min_contract_share": 0}
        for field, worth in shares.items():
            if worth > self._least_worth and getattr(self._model.supply, field) != easiest[field]:
                yield _limit(field, f"/market/{field}", field, worth, FRACTION)
        offers = self._model.supply.offers
        for index, (name, worth) in enumerate(zip(offers.names, self._purchase.volume_duals, strict=True)):
            field = "max_volume" if worth > 0 else "min_volume"
            if abs(worth) * energy > self._least_worth and (worth > 0 or offers.min_volume[index]):
                place = f"/market/contracts/{index}/{field}"
                yield _limit(field, place, f"{field} of {quoted(name)}", abs(worth), ENERGY, contract=name)

    def _on_tariffs(self) -> Iterator[BindingLimit]:
        menu = self._model.menu
        values = dict(zip(menu.terms, self._tariffs.tolist(), strict=True))
        for term, value in values.items():
            for direction, limit, side in ((-1, term.low, "lowest"), (1, term.high, "highest")):
                can_pass = term.unit == PRICE or 0 < limit < 1
                if can_pass and abs(value - limit) <= _BINDING_TOLERANCE * self._size(term):
                    subject = f"The {side} {term.label} allowed"
                    yield from self._past(term, direction, term.constraint, term.pointer, subject)
        for order in menu.orders:
            for lower, upper in pairwise(order.terms if order.constraint == "band_order" else ()):
                if abs(values[upper] - values[lower]) <= _BINDING_TOLERANCE * self._size(lower):
                    subject = f"The order of {lower.label} and {upper.label}"
                    both = [
                        limit
                        for term, direction in ((lower, 1), (upper, -1))
                        for limit in self._past(term, direction, "band_order", "/retail/band_order", subject)
                    ]
                    yield from sorted(both, key=lambda limit: limit.worth or 0)[-1:]

    def _past(
        self, term: Term, direction: int, constraint: str, place: str, subject: str
    ) -> Iterator[BindingLimit]:
        """The limit, if moving this tariff alone beyond it would gain."""
        model, nudge = self._model, _FINITE_DIFFERENCE * self._size(term)
        tariffs = np.tile(self._tariffs, (2, 1))
        tariffs[1, model.menu.terms.index(term)] += direction * nudge
        sales = model.retail.sell(tariffs)
        limits = ContractLimits.of(model.supply, sales.demand)
        before, after = right_hand_sides(model.supply, model.risk, limits, sales.demand, sales.revenue)
        worth = float((after - before) @ self._purchase.duals) / nudge
        if worth * self._size(term) > self._least_worth:
            rules = {each.constraint for each in model.menu.violations(tariffs[1])} - {constraint, "steps"}
            slack = sales.shortfalls()
            blocked = rules or ((slack[0] > -_BINDING_TOLERANCE) & (slack[1] > slack[0] + 1e-13)).any()
            yield _limit(constraint, place, subject, None if blocked else worth, term.unit, tariff=term.label)

    def _on_utility(self) -> Iterator[BindingLimit]:
        """What these are worth lies in how the tariffs would move, which only another search can tell."""
        for floor, shortfalls in self._sales.choice.shortfalls.items():
            touching = np.abs(shortfalls.reshape(-1, shortfalls.shape[-1])).min(axis=0) < _BINDING_TOLERANCE
            for name in np.array(self._model.retail.customers.names)[touching].tolist():
                if getattr(self._model.retail.choice_model, floor) > 0:
                    subject = f"{floor} for class {quoted(name)}"
                    yield _limit(floor, f"/retail/choice/{floor}", subject, None, PURE, customer=name)

    def _size(self, term: Term) -> float:
        return self._model.scenario.retail.catalog_price if term.unit == PRICE else 1


def _limit(
    constraint: str, place: str, subject: str, worth: float | None, unit: str, **whose: Any
) -> BindingLimit:
    if worth is None:
        gain = "To learn what easing it is worth, solve again with it eased."
    elif unit == FRACTION:
        gain = f"Easing it by 0.01 is worth {worth / 100:,.2f} a day."
    else:
        gain = f"Easing it by 1 is worth {worth:,.2f} a day."
    message = f"{subject} binds. {gain}"
    return BindingLimit(
        constraint=constraint, pointer=place, worth=worth, unit=unit, message=message, **whose
    )
