"""A plan held still: its tariffs, share and volumes, and its customers' planned shares and loads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, ConfigDict

from dualtier.documents.fields import ENERGY, FRACTION, Document, Name, NonNegative, Share, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.wording import quoted
from dualtier.model import Model
from dualtier.plan.schema import Plan
from dualtier.purchase.supply import Settlement
from dualtier.scenario.decisions import misfit_tariffs
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.menu import Menu
from dualtier.scenario.packages import PackageName, Tariffs
from dualtier.scenario.schema import Scenario
from dualtier.shapes import ContractsByPeriods, Days, Floats, Periods


class _PartOfPlan(Document):
    model_config = ConfigDict(extra="ignore")


class HeldVolumes(_PartOfPlan):
    """What a plan buys of one contract."""

    name: Annotated[Name, about("As in the scenario.")]
    volume: Annotated[list[NonNegative], about("In each period.", ENERGY)]


class HeldPackage(_PartOfPlan):
    """How one class takes one package in a plan."""

    share: Annotated[Share, about("The part of the class that takes it.", FRACTION)]
    load: Annotated[list[NonNegative], about("The whole class's load on it, in each period.", ENERGY)]


class HeldClass(_PartOfPlan):
    """One class of customers in a plan."""

    name: Annotated[Name, about("As in the scenario.")]
    packages: Annotated[dict[PackageName, HeldPackage], about("By package on the menu.")]


class HeldPlan(_PartOfPlan):
    """A plan, as `optimize` or `evaluate` gave it. Only these fields are read."""

    tariffs: Tariffs
    inter_spot_share: Annotated[list[Share], about("By period.", FRACTION)]
    contracts: Annotated[list[HeldVolumes], about("What is bought.")]
    customers: Annotated[list[HeldClass], about("Who takes what.")]

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        periods, offers = scenario.market.periods, [offer.name for offer in scenario.market.contracts]
        yield from (fault.under("/tariffs") for fault in misfit_tariffs(scenario, self.tariffs))
        yield from one_per_period("/inter_spot_share", self.inter_spot_share, periods)
        if any(self.inter_spot_share) and not scenario.market.inter_spot_price:
            yield _foreign(
                "/inter_spot_share", "bids across provinces, but the scenario has no inter_spot_price"
            )
        if sorted(contract.name for contract in self.contracts) != sorted(offers):
            yield _foreign(
                "/contracts", f"are not those on offer ({', '.join(map(quoted, offers)) or 'none'})"
            )
        for index, contract in enumerate(self.contracts):
            yield from one_per_period(f"/contracts/{index}/volume", contract.volume, periods)
        if sorted(each.name for each in self.customers) != sorted(each.name for each in scenario.customers):
            yield _foreign("/customers", "are not the scenario's classes")
        for index, customer in enumerate(self.customers):
            if customer.packages.keys() != set(scenario.retail.packages):
                yield _foreign(f"/customers/{index}/packages", "are not those on the menu")
            for name, package in customer.packages.items():
                yield from one_per_period(f"/customers/{index}/packages/{name}/load", package.load, periods)


def _foreign(place: str, problem: str) -> Fault:
    return Fault(pointer=place, detail=f"{problem}. Give a plan that was made for this scenario.")


def _as_document(plan: Any) -> Any:
    return plan.model_dump() if isinstance(plan, Plan) else plan


GivenPlan = Annotated[HeldPlan, BeforeValidator(_as_document)]


@dataclass(frozen=True)
class Holding:
    tariffs: Floats
    inter_share: Periods
    volumes: ContractsByPeriods
    loads: Floats  # [packages, periods]: what all who take each package use

    @classmethod
    def of(cls, plan: HeldPlan | Plan, scenario: Scenario) -> "Holding":
        menu, bought = Menu(scenario.retail), {each.name: each.volume for each in plan.contracts or ()}
        loads = [
            np.sum(
                [np.multiply(each.packages[name].share, each.packages[name].load) for each in plan.customers],
                axis=0,
            )
            for name in menu.names
        ]
        volumes = np.reshape(
            [bought[offer.name] for offer in scenario.market.contracts], (-1, scenario.market.periods)
        )
        return cls(menu.row(plan.tariffs), np.array(plan.inter_spot_share), volumes, np.array(loads))

    @property
    def demand(self) -> Periods:
        return np.asarray(self.loads.sum(axis=0))

    def buying(self, volumes: ContractsByPeriods) -> "Holding":
        return replace(self, volumes=volumes)

    def model_for(self, scenario: Scenario) -> Model:
        """On which to settle it: the scenario's prices, at the share that is held."""
        market = scenario.market.model_copy(update={"inter_spot_share": self.inter_share.tolist()})
        return Model(scenario.with_market(market))

    def doubts(self, model: Model) -> Iterator[Notice]:
        """A plan may be tried on newer prices. If the customers have changed too, it is no longer theirs."""
        here = model.retail.sell(self.tariffs[None]).demand[0]
        if not np.allclose(here, self.demand, rtol=1e-5):
            message = (
                f"The plan was made for other figures: its customers use {self.demand.sum():,.2f} MWh a day, "
                f"and this scenario's would use {here.sum():,.2f}. The plan's shares and loads are held. "
                "To use the scenario's, evaluate the plan's tariffs on it first."
            )
            yield Notice(code="plan_of_other_scenario", message=message)

    def revenue(self, model: Model) -> Days:
        revenue = np.zeros(model.scenario.market.days)
        for prices, load in zip(model.retail.prices(self.tariffs[None]), self.loads, strict=True):
            revenue += prices.bills(load[None, None])[0, 0]
        return revenue

    def settle(self, model: Model) -> Settlement:
        return model.supply.settle(self.demand, self.revenue(model), self.volumes)
