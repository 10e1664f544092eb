"""A plan held still: its tariffs, share and volumes, and its customers' planned shares and loads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import ContractsByPeriods, Floats, Periods
from dualtier.planning.model import Model
from dualtier.planning.outcomes import Outcomes
from dualtier.planning.plan.schema import Plan
from dualtier.planning.plan.windfall import about_windfall
from dualtier.planning.purchase.supply import Settlement
from dualtier.planning.sales import Sales
from dualtier.planning.studies.given_plan import HeldPlan
from dualtier.scenario.menu import Menu
from dualtier.scenario.schema import Scenario


@dataclass(frozen=True)
class Holding:
    tariffs: Floats
    inter_share: Periods
    volumes: ContractsByPeriods
    shares: Floats  # [packages, classes]
    loads: Floats  # [packages, classes, periods], if the whole class took the package

    @classmethod
    def of(cls, plan: HeldPlan | Plan, scenario: Scenario) -> "Holding":
        menu, bought = Menu(scenario.retail), {each.name: each.volume for each in plan.contracts or ()}
        classes = {each.name: each.packages for each in plan.customers}
        taken = [[classes[each.name][name] for each in scenario.customers] for name in menu.names]
        volumes = [bought[offer.name] for offer in scenario.market.contracts]
        return cls(
            menu.row(plan.tariffs),
            np.array(plan.inter_spot_share),
            np.reshape(volumes, (-1, scenario.market.periods)),
            np.array([[each.share for each in package] for package in taken]),
            np.array([[each.load for each in package] for package in taken]),
        )

    @property
    def demand(self) -> Periods:
        return np.asarray(np.vecmat(self.shares, self.loads).sum(axis=0))

    def buying(self, volumes: ContractsByPeriods) -> "Holding":
        return replace(self, volumes=volumes)

    def model_for(self, scenario: Scenario, outcomes: Outcomes | None = None) -> Model:
        """On which to settle it: the scenario's prices, at the share that is held."""
        market = scenario.market.model_copy(update={"inter_spot_share": self.inter_share.tolist()})
        return Model(scenario.with_market(market), outcomes)

    def warnings(self, model: Model) -> Iterator[Notice]:
        """A plan may be tried on newer prices. If the customers have changed too, it is no longer theirs."""
        here = model.retail.sell(self.tariffs[None]).sales.demand[0]
        if not np.allclose(here, self.demand, rtol=1e-5):
            message = _(
                "The plan was made for other figures: its customers use {planned:,.2f} MWh a day, and this "
                "scenario's would use {here:,.2f}. The plan's shares and loads are held. To use the "
                "scenario's, evaluate the plan's tariffs on it first.",
                planned=self.demand.sum(),
                here=here.sum(),
            )
            yield Notice(code="plan_of_other_scenario", message=message)
        yield from about_windfall(model, self.settle(model))

    def load_kept(self, model: Model) -> float:
        return float(self.shares.sum(axis=0) @ model.retail.customers.base_energy / model.base_energy)

    def margin(self, model: Model) -> float | None:
        demand = self.demand.sum()
        return float(model.risk.mean(self.settle(model).profit) / demand) if demand else None

    def sales(self, model: Model) -> Sales:
        retail, shares, loads = model.retail, self.shares[:, None], self.loads[:, None]
        bills = list(map(retail.bills, retail.prices(self.tariffs[None]), loads))
        return retail.sales(shares, loads, shares, bills)[0]

    def settle(self, model: Model) -> Settlement:
        return model.supply.settle(self.sales(model), self.volumes)
