"""A plan that is given to a study: the fields that are read, and their fit to the scenario."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict

from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY, FRACTION, Document, Name, NonNegative, Share, about
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, listed, sentences
from dualtier.planning.plan.schema import Plan
from dualtier.scenario.decisions import tariff_faults
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.packages import PackageName, Tariffs
from dualtier.scenario.schema import Scenario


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

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        periods, offers = scenario.market.periods, [offer.name for offer in scenario.market.contracts]
        yield from (fault.under("/tariffs") for fault in tariff_faults(scenario, self.tariffs))
        yield from one_per_period("/inter_spot_share", self.inter_spot_share, periods)
        if any(self.inter_spot_share) and not scenario.market.inter_spot_price:
            yield _foreign(
                "/inter_spot_share", _("bids across provinces, but the scenario has no inter_spot_price.")
            )
        if sorted(contract.name for contract in self.contracts) != sorted(offers):
            yield _foreign(
                "/contracts",
                _("are not those on offer ({names}).", names=listed(map(quoted, offers)) or _("none")),
            )
        for index, contract in enumerate(self.contracts):
            yield from one_per_period(f"/contracts/{index}/volume", contract.volume, periods)
        if sorted(each.name for each in self.customers) != sorted(each.name for each in scenario.customers):
            yield _foreign("/customers", _("are not the scenario's classes."))
        for index, customer in enumerate(self.customers):
            if customer.packages.keys() != set(scenario.retail.packages):
                yield _foreign(f"/customers/{index}/packages", _("are not those on the menu."))
            for name, package in customer.packages.items():
                yield from one_per_period(f"/customers/{index}/packages/{name}/load", package.load, periods)


def _foreign(place: str, problem: str) -> Fault:
    return Fault(pointer=place, detail=sentences(problem, _("Give a plan that was made for this scenario.")))


def _as_document(plan: Any) -> Any:
    return plan.model_dump() if isinstance(plan, Plan) else plan


GivenPlan = Annotated[HeldPlan, BeforeValidator(_as_document)]
