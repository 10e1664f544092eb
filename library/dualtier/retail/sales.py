"""What a whole population of tariffs would sell."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.fields import ENERGY, PURE
from dualtier.documents.findings import TOLERANCE, Violation
from dualtier.documents.wording import quoted
from dualtier.retail.choice import Choice, Indicators, competitive_choice, relative_choice
from dualtier.retail.customers import Customers
from dualtier.retail.prices import Prices, SpotPrices, prices_of
from dualtier.risk import RiskAttitude
from dualtier.scenario.choice import ChoiceModel
from dualtier.scenario.menu import Menu
from dualtier.shapes import Floats, total


@dataclass(frozen=True)
class Sales:
    load: Floats  # [packages, candidates, classes, periods], if the whole class took the package
    vanished: NDArray[np.bool_]  # [packages, candidates, classes]: whether that load is nothing
    indicators: Indicators
    choice: Choice
    demand: Floats  # [candidates, periods]
    revenue: Floats  # [candidates, days]

    def shortfalls(self) -> Floats:
        """[candidates, rules]: how far each of the customers' rules is missed; negative with slack."""
        candidates, classes = self.vanished.shape[1:]
        by_rule = [self.vanished - 0.5, *self.choice.shortfalls.values()]
        return np.hstack([each for rule in by_rule for each in rule.reshape(-1, candidates, classes)])

    def infeasibility(self) -> Floats:
        """0 for a candidate that meets them all.

        Only half the tolerance is allowed, so that rounding cannot later put a candidate beyond the whole.
        """
        shortfalls = self.shortfalls()
        return total(np.where(shortfalls > TOLERANCE / 2, shortfalls, 0))


@dataclass(frozen=True)
class RetailMarket:
    menu: Menu
    spot: SpotPrices
    customers: Customers
    choice_model: ChoiceModel
    risk: RiskAttitude

    def prices(self, tariffs: Floats) -> list[Prices]:
        """Each package's, under [candidates, terms] of tariffs."""
        return [prices_of(formula, self.spot) for formula in self.menu.formulas(tariffs)]

    def sell(self, tariffs: Floats) -> Sales:
        """Evaluate [candidates, terms] of tariffs."""
        customers, risk, prices = self.customers, self.risk, self.prices(tariffs)
        expected_price = np.array([package.expected(risk.probabilities) for package in prices])
        load = customers.load(expected_price)
        vanished = total(load) <= TOLERANCE * customers.base_energy
        # A load of nothing has no price per MWh, so there the usual load is priced in its stead.
        priced = np.where(vanished[..., None], customers.base_load, load) if vanished.any() else load
        bills = [package.bills(its_load) for package, its_load in zip(prices, priced, strict=True)]
        bill_cvar = np.array([risk.cvar(bill) if bill.shape[2] > 1 else bill[:, :, 0] for bill in bills])
        energy, shift = total(priced), load - customers.base_load
        indicators = Indicators(
            average_price=np.matvec(priced, expected_price) / energy,
            bill_cvar=np.where(vanished, 0, bill_cvar),
            bad_day_price=bill_cvar / energy,
            load_shift=np.sqrt(np.vecdot(shift, shift)),
        )
        if self.choice_model.model == "relative":
            choice = relative_choice(self.choice_model, indicators, customers)
        else:
            choice = competitive_choice(self.choice_model, indicators, customers)
        demand = np.vecmat(choice.share, load).sum(axis=0)
        revenue = np.zeros((len(tariffs), len(risk.probabilities)))
        for paying, bill in zip(np.where(vanished, 0, choice.share), bills, strict=True):
            revenue += np.vecmat(paying, bill)
        return Sales(load, vanished, indicators, choice, demand, revenue)

    def violations(self, sales: Sales) -> Iterator[Violation]:
        """The customers' rules that the first candidate breaks."""
        packages, classes = self.menu.names, self.customers.names
        for package, customer in np.argwhere(sales.vanished[:, 0]):
            yield Violation(
                constraint="positive_load",
                customer=classes[customer],
                package=packages[package],
                amount=self.customers.base_load[customer].sum(),
                unit=ENERGY,
                message=f"Class {quoted(classes[customer])} uses nothing at all on {packages[package]}.",
            )
        for floor, shortfalls in sales.choice.shortfalls.items():
            shortfall = shortfalls[..., 0, :]
            for place in np.argwhere(shortfall > TOLERANCE):
                customer = classes[place[-1]]
                package = packages[place[0]] if len(place) > 1 else None
                amount = shortfall[tuple(place)]
                message = (
                    f"For class {quoted(customer)}, the utility of {package or 'the best package'} is "
                    f"{amount:.4g} short of {floor} ({getattr(self.choice_model, floor):g})."
                )
                yield Violation(
                    constraint=floor,
                    customer=customer,
                    package=package,
                    amount=amount,
                    unit=PURE,
                    message=message,
                )
