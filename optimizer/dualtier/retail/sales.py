"""What a whole population of tariffs would sell."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.fields import ENERGY, PURE
from dualtier.documents.wording import quoted
from dualtier.findings import TOLERANCE, Violation
from dualtier.retail.choice import Choice, ChoiceModel, Indicators
from dualtier.retail.customers import Customers
from dualtier.retail.menu import Menu
from dualtier.retail.prices import Prices
from dualtier.risk import RiskAttitude
from dualtier.shapes import Floats


@dataclass(frozen=True)
class Sales:
    expected_price: Floats  # [packages, candidates, periods]
    load: Floats  # [packages, candidates, classes, periods], if the whole class took the package
    vanished: NDArray[np.bool_]  # [packages, candidates, classes]: whether that load is nothing
    indicators: Indicators
    choice: Choice
    demand: Floats  # [candidates, periods]
    revenue: Floats  # [candidates, days]

    def infeasibility(self) -> Floats:
        """How far each candidate is from meeting the customers' rules; 0 if it meets them."""
        total = self.vanished.sum(axis=(0, 2), dtype=np.float64)
        for shortfall in self.choice.shortfalls.values():
            by_class = np.where(shortfall > TOLERANCE, shortfall, 0).sum(axis=-1)
            total += np.atleast_2d(by_class).sum(axis=0)
        return np.asarray(total)


@dataclass(frozen=True)
class RetailMarket:
    menu: Menu
    customers: Customers
    choice_model: ChoiceModel
    risk: RiskAttitude

    def sell(self, tariffs: Floats) -> Sales:
        """Evaluate [candidates, terms] of tariffs."""
        answers = [self._answer(prices) for prices in self.menu.prices(tariffs)]
        expected_price, load, vanished, average_price, bill_cvar, bad_day_price = (
            np.array(by_package) for by_package in zip(*(answer[1:] for answer in answers), strict=True)
        )
        shift = load - self.customers.base_load
        indicators = Indicators(average_price, bill_cvar, bad_day_price, np.sqrt(np.vecdot(shift, shift)))
        choice = self.choice_model.choose(indicators, self.customers)
        demand = np.vecmat(choice.share, load).sum(axis=0)
        revenue = np.zeros((len(tariffs), len(self.risk.probabilities)))
        for share, answer in zip(choice.share, answers, strict=True):
            revenue += np.vecmat(share, answer.bills)
        return Sales(expected_price, load, vanished, indicators, choice, demand, revenue)

    def _answer(self, prices: Prices) -> "_Answer":
        expected_price = prices.expected(self.risk.probabilities)
        load = self.customers.load(expected_price)
        vanished = load.sum(axis=2) <= TOLERANCE * self.customers.base_load.sum(axis=1)
        # A load of nothing has no price per MWh, so there the usual load is priced in its stead.
        priced = np.where(vanished[:, :, None], self.customers.base_load, load) if vanished.any() else load
        energy, bills = priced.sum(axis=2), prices.bills(priced)
        if bills.shape[2] == 1:
            mean_bill = bill_cvar = bills[:, :, 0]
        else:
            mean_bill, bill_cvar = self.risk.mean(bills), self.risk.cvar(bills)
        average_price, bad_day_price = mean_bill / energy, bill_cvar / energy
        bills[vanished] = 0
        return _Answer(
            bills,
            expected_price,
            load,
            vanished,
            average_price,
            np.where(vanished, 0, bill_cvar),
            bad_day_price,
        )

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


class _Answer(NamedTuple):
    """How every class answers one package's prices."""

    bills: Floats
    expected_price: Floats
    load: Floats
    vanished: NDArray[np.bool_]
    average_price: Floats
    bill_cvar: Floats
    bad_day_price: Floats
