"""A plan's explanation of itself, from the LP's duals: what one more MWh costs, and what each limit does."""

from collections.abc import Container, Iterator
from copy import copy
from itertools import pairwise
from typing import Any

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY, FRACTION, PRICE, PURE
from dualtier.documents.messages import _, sentences
from dualtier.documents.shapes import Floats
from dualtier.planning.model import Model
from dualtier.planning.plan.schema import BindingLimit
from dualtier.planning.purchase.constraints import MinimumCover, Room
from dualtier.planning.purchase.program import Purchase
from dualtier.planning.purchase.right_hand_side import change_by_cost, change_by_load
from dualtier.scenario.labels import field_name
from dualtier.scenario.terms import Term

_FINITE_DIFFERENCE = 1e-7  # of a tariff's usual size
_BINDING_TOLERANCE = 1e-6  # of the same, or of a utility
_FIRST_PURCHASE = 1e-5  # of the base load
_WORTHLESS = 1e-6  # of the objective's scale, for a change of the usual size


class Margins:
    def __init__(self, model: Model, tariffs: Floats, purchase: Purchase) -> None:
        self._model, self._tariffs, self._purchase = model, tariffs, purchase
        self._uptake = model.retail.sell(tariffs[None])
        self._demand = self._uptake.sales.demand[0]
        supply = model.supply
        self._has_room = supply.max_contract_share * self._demand >= supply.held_volume
        self._least_worth = _WORTHLESS * model.objective_scale(purchase.objective)

    def marginal_cost(self) -> list[float] | None:
        """The objective's slope in each period's load, over its slope in price.

        At a kink it is between those of more and less. None where a refund takes all that a price adds.
        """
        supply, risk, duals = self._model.supply, self._model.risk, self._purchase.duals
        factor, intra_price = supply.load_factor[:, None], supply.spot.intra_price
        price = np.where(self._demand >= supply.held_volume, supply.spot.blended_price, intra_price)
        cost = -supply.rules.lines(factor, revenue=0, spot_cost=price + (factor - 1) * intra_price).margin
        in_load = change_by_load(supply, risk, np.eye(len(self._demand)), cost.T, self._demand) @ duals
        [in_price] = change_by_cost(supply, risk, -factor.T) @ duals if risk.measure == "profit" else [1]
        return (0 - in_load / in_price).tolist() if in_price > 1e-9 else None

    def binding_limits(self, not_offered: Container[str]) -> list[BindingLimit]:
        on_tariffs = [
            each for each in self._on_tariffs() if str(each.tariff).split(".")[0] not in not_offered
        ]
        return [*self._on_contracts(), *on_tariffs, *self._on_utility()]

    def _on_contracts(self) -> Iterator[BindingLimit]:
        energy = float(self._demand.sum())
        shares = {
            "max_contract_share": float(self._purchase.duals_of(Room) @ (self._has_room * self._demand)),
            "min_contract_share": -float(self._purchase.duals_of(MinimumCover)[0]) * energy,
        }
        if shares["max_contract_share"] > 0 and not self._model.supply.max_contract_share:
            shares["max_contract_share"] = self._worth_from_zero()
        # A cap above 1 brings a limit on the day's total, of which the duals at 1 know nothing.
        easiest = {"max_contract_share": (1, 2), "min_contract_share": (0,)}
        for field, worth in shares.items():
            if worth > self._least_worth and getattr(self._model.supply, field) not in easiest[field]:
                yield _limit(field, f"/market/{field}", field_name("market", field), worth, FRACTION)
        offers = self._model.supply.offers
        for index, (name, worth) in enumerate(zip(offers.names, self._purchase.volume_duals, strict=True)):
            if worth > 0 and not offers.max_volume[index]:
                worth = self._worth_from_zero(index)
            field = "max_volume" if worth > 0 else "min_volume"
            if abs(worth) * energy > self._least_worth and (worth > 0 or offers.min_volume[index]):
                place = f"/market/contracts/{index}/{field}"
                yield _limit(
                    field,
                    place,
                    _(
                        "{field} of {name}",
                        field=field_name("market", "contracts", "*", field),
                        name=quoted(name),
                    ),
                    abs(worth),
                    ENERGY,
                    contract=name,
                )

    def _worth_from_zero(self, contract: int | None = None) -> float:
        """Of that contract's max_volume, or else of max_contract_share.

        Where nothing may be bought, every row on its shape is tight, and the duals can be far too high.
        """
        model, step = copy(self._model), _FIRST_PURCHASE
        model.supply = supply = copy(model.supply)
        if contract is None:
            supply.max_contract_share = step
        else:
            step *= model.base_energy
            supply.offers = copy(supply.offers)
            supply.offers.max_volume = supply.offers.max_volume.copy()
            supply.offers.max_volume[contract] = step
        [rhs], _shortfall = model.purchase_problems(self._uptake.sales)
        return max(model.purchase_program().solve(rhs).objective - self._purchase.objective, 0) / step

    def _on_tariffs(self) -> Iterator[BindingLimit]:
        menu = self._model.menu
        values = dict(zip(menu.terms, self._tariffs.tolist(), strict=True))
        for term, value in values.items():
            for direction, limit, side in ((-1, term.low, _("lowest")), (1, term.high, _("highest"))):
                can_pass = term.unit == PRICE or 0 < limit < 1
                if can_pass and abs(value - limit) <= _BINDING_TOLERANCE * self._size(term):
                    subject = _("The {side} {tariff} allowed", side=side, tariff=term.label)
                    yield from self._past(term, direction, term.constraint, term.pointer, subject)
        for order in menu.orders:
            for lower, upper in pairwise(order.terms if order.constraint == "band_order" else ()):
                if abs(values[upper] - values[lower]) <= _BINDING_TOLERANCE * self._size(lower):
                    subject = _("The order of {lower} and {upper}", lower=lower.label, upper=upper.label)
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
        model, step = self._model, _FINITE_DIFFERENCE * self._size(term)
        tariffs = np.tile(self._tariffs, (2, 1))
        tariffs[1, model.menu.terms.index(term)] += direction * step
        uptake = model.retail.sell(tariffs)
        before, after = model.purchase_problems(uptake.sales)[0]
        worth = float((after - before) @ self._purchase.duals) / step
        if worth * self._size(term) > self._least_worth:
            rules = {each.constraint for each in model.menu.violations(tariffs[1])} - {constraint, "steps"}
            slack = uptake.shortfalls()
            blocked = rules or ((slack[0] > -_BINDING_TOLERANCE) & (slack[1] > slack[0] + 1e-13)).any()
            yield _limit(
                constraint, place, subject, None if blocked else worth, term.unit, tariff=str(term.label)
            )

    def _on_utility(self) -> Iterator[BindingLimit]:
        """What these are worth lies in how the tariffs would move, which only another search can tell."""
        for floor, shortfalls in self._uptake.choice.shortfalls.items():
            touching = np.abs(shortfalls.reshape(-1, shortfalls.shape[-1])).min(axis=0) < _BINDING_TOLERANCE
            for name in np.array(self._model.retail.customers.names)[touching].tolist():
                if getattr(self._model.retail.choice_model, floor) > 0:
                    subject = _(
                        "{floor} for class {name}",
                        floor=field_name("retail", "choice", floor),
                        name=quoted(name),
                    )
                    yield _limit(floor, f"/retail/choice/{floor}", subject, None, PURE, customer=name)

    def _size(self, term: Term) -> float:
        return self._model.scenario.retail.catalog_price if term.unit == PRICE else 1


def _limit(
    constraint: str, place: str, subject: str, worth: float | None, unit: str, **whose: Any
) -> BindingLimit:
    if worth is None:
        gain = _("To learn what easing it is worth, solve again with it eased.")
    elif unit == FRACTION:
        gain = _("Easing it by 0.01 is worth {worth:,.2f} a day.", worth=worth / 100)
    else:
        gain = _("Easing it by 1 is worth {worth:,.2f} a day.", worth=worth)
    message = sentences(_("{subject} binds.", subject=subject), gain)
    return BindingLimit(
        constraint=constraint, pointer=place, worth=worth, unit=unit, message=message, **whose
    )
