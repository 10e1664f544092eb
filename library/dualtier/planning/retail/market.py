"""What a whole population of tariffs would sell."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY, PURE
from dualtier.documents.findings import TOLERANCE, Violation
from dualtier.documents.messages import _
from dualtier.documents.shapes import Days, Floats, total
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.retail.choice import (
    Choice,
    Indicators,
    competitive_choice,
    felt_price,
    relative_choice,
)
from dualtier.planning.retail.customers import Customers
from dualtier.planning.retail.prices import FollowedPrices, Prices, prices_of
from dualtier.planning.sales import Sales
from dualtier.scenario.choice import ChoiceModel
from dualtier.scenario.labels import field_name
from dualtier.scenario.menu import Menu
from dualtier.scenario.month import Month
from dualtier.scenario.package_prices import spot_plus
from dualtier.scenario.packages import package_name
from dualtier.settlement.bills import capped


@dataclass(frozen=True)
class Response:
    """How each class would answer each package. Arrays start [packages, candidates, classes]."""

    load: Floats  # by period, if the whole class took the package
    vanished: NDArray[np.bool_]  # whether that load is nothing
    bills: list[Floats]  # by day, or for one day if all are alike
    indicators: Indicators


@dataclass(frozen=True)
class Uptake:
    response: Response
    choice: Choice
    sales: Sales

    def shortfalls(self) -> Floats:
        """[candidates, rules]: how far each of the customers' rules is missed; negative with slack."""
        vanished = self.response.vanished
        by_rule = [vanished - 0.5, *self.choice.shortfalls.values()]
        return np.hstack([each for rule in by_rule for each in rule.reshape(-1, *vanished.shape[1:])])

    def infeasibility(self) -> Floats:
        """0 for a candidate that meets them all.

        Only half the tolerance is allowed, so that rounding cannot later put a candidate beyond the whole.
        """
        shortfalls = self.shortfalls()
        return total(np.where(shortfalls > TOLERANCE / 2, shortfalls, 0))


@dataclass(frozen=True)
class RetailMarket:
    menu: Menu
    spot: FollowedPrices
    customers: Customers
    choice_model: ChoiceModel
    risk: RiskAttitude
    month: Month | None
    load_factor: Days

    def prices(self, tariffs: Floats) -> list[Prices]:
        """Each package's, under [candidates, terms] of tariffs."""
        return [prices_of(formula, self.spot) for formula in self.menu.formulas(tariffs)]

    def sell(self, tariffs: Floats) -> Uptake:
        """Evaluate [candidates, terms] of tariffs."""
        response = self._response(self.prices(tariffs))
        if self.choice_model.model == "relative":
            choice = relative_choice(self.choice_model, response.indicators, self.customers)
        else:
            choice = competitive_choice(self.choice_model, response.indicators, self.customers, self._rival)
        paying = np.where(response.vanished, 0, choice.share)
        return Uptake(response, choice, self.sales(choice.share, response.load, paying, response.bills))

    def sales(self, share: Floats, load: Floats, paying: Floats, bills: list[Floats]) -> Sales:
        """The sums over packages and classes. `paying` is the share, where there is a load to bill."""
        demand = np.vecmat(share, load).sum(axis=0)
        revenue = np.zeros((len(demand), len(self.load_factor)))
        for payers, bill in zip(paying, bills, strict=True):
            revenue += np.vecmat(payers, bill)
        if not self.month:
            return Sales(demand, revenue, np.zeros(len(demand)))
        premium = total((share * np.vecdot(load, self.customers.premium)).sum(axis=0))
        return Sales(demand, revenue * self.load_factor, premium)

    def bills(self, prices: Prices, load: Floats) -> Floats:
        """[candidates, classes, periods] of expected load → [candidates, classes, days or 1]."""
        bills = prices.bills(load)
        if self.month and prices.hourly:
            bills += np.vecdot(load, self.customers.premium)[..., None]
        if self._price_cap is None:
            return bills
        energy = total(load)[..., None]
        return capped(bills, self._price_cap * energy, energy)

    @property
    def _price_cap(self) -> float | None:
        return self.month.price_cap if self.month else None

    def _response(self, prices: list[Prices]) -> Response:
        customers, risk = self.customers, self.risk
        expected_price = np.array([package.expected(risk.probabilities) for package in prices])
        cap = self._price_cap
        relief = None if cap is None else np.array([self._relief(package, cap) for package in prices])
        load = customers.load(expected_price, relief)
        energy = total(load)
        vanished, priced = energy <= TOLERANCE * customers.base_energy, load
        if vanished.any():  # a load of nothing has no price per MWh, so the usual load is priced in its stead
            priced = np.where(vanished[..., None], customers.base_load, load)
            energy = total(priced)
        bills = [self.bills(package, its_load) for package, its_load in zip(prices, priced, strict=True)]
        bill_cvar = np.array([risk.cvar(bill) if bill.shape[2] > 1 else bill[:, :, 0] for bill in bills])
        mean_bill = np.array([*map(self._mean, bills)]) if self.month else np.matvec(priced, expected_price)
        shift = load - customers.base_load
        indicators = Indicators(
            average_price=mean_bill / energy,
            bill_cvar=np.where(vanished, 0, bill_cvar),
            bad_day_price=bill_cvar / energy,
            load_shift=np.sqrt(np.vecdot(shift, shift)),
        )
        return Response(load, vanished, bills, indicators)

    def _relief(self, prices: Prices, cap: float) -> Floats:
        """[candidates, classes]: what the cap is expected to take off the price of the base load."""
        shape = self.customers.base_load / self.customers.base_energy[:, None]
        return self._mean(np.maximum(prices.bills(shape[None]) - cap, 0))

    def _mean(self, by_day: Floats) -> Floats:
        return self.risk.mean(by_day) if by_day.shape[-1] > 1 else by_day[..., 0]

    @cached_property
    def _rival(self) -> Floats:
        """[classes]: the felt price of whichever of the rival's offers each class prefers."""
        rules, offers = self.choice_model, []
        assert rules.model == "competitive"
        if rules.rival_price is not None:
            price_weight, risk_weight, _comfort_weight = self.customers.weights.T
            offers.append((price_weight + risk_weight) * rules.rival_price)
        if rules.rival_fee is not None:
            indexed = prices_of(spot_plus(np.array([rules.rival_fee])), self.spot)
            offers.append(felt_price(self._response([indexed]).indicators, self.customers)[0, 0])
        return np.asarray(np.min(offers, axis=0))

    def violations(self, uptake: Uptake) -> Iterator[Violation]:
        """The customers' rules that the first candidate breaks."""
        packages, classes = self.menu.names, self.customers.names
        for package, customer in np.argwhere(uptake.response.vanished[:, 0]):
            yield Violation(
                constraint="positive_load",
                customer=classes[customer],
                package=packages[package],
                amount=self.customers.base_load[customer].sum(),
                unit=ENERGY,
                message=_(
                    "Class {name} uses nothing at all on {package}.",
                    name=quoted(classes[customer]),
                    package=package_name(packages[package]),
                ),
            )
        for floor, shortfalls in uptake.choice.shortfalls.items():
            shortfall = shortfalls[..., 0, :]
            for place in np.argwhere(shortfall > TOLERANCE):
                customer = classes[place[-1]]
                package = packages[place[0]] if len(place) > 1 else None
                amount = shortfall[tuple(place)]
                message = _(
                    "For class {name}, the utility of {package} is {amount:.4g} short of {floor} "
                    "({least:g}).",
                    name=quoted(customer),
                    package=package_name(package) if package else _("the best package"),
                    amount=amount,
                    floor=field_name("retail", "choice", floor),
                    least=getattr(self.choice_model, floor),
                )
                yield Violation(
                    constraint=floor,
                    customer=customer,
                    package=package,
                    amount=amount,
                    unit=PURE,
                    message=message,
                )
