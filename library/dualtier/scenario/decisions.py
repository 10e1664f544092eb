"""A trader's own tariffs and volumes must be those of the scenario's packages, bands and contracts."""

from collections.abc import Iterator
from typing import Annotated

from dualtier.documents.explanations import suggestion
from dualtier.documents.fields import ENERGY, Document, NonNegative, about
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.packages import PACKAGES, Tariffs
from dualtier.scenario.schema import Scenario

Volumes = Annotated[
    dict[str, list[NonNegative]] | None,
    about(
        "What to buy of each contract in each period, by the contract's name; none of one left out. "
        "If absent, the best purchases are found.",
        ENERGY,
    ),
]


class Decisions(Document):
    """What `evaluate` scores."""

    tariffs: Tariffs
    volumes: Volumes = None


def faults(scenario: Scenario, decisions: Decisions) -> Iterator[Fault]:
    yield from (fault.under("/tariffs") for fault in tariff_faults(scenario, decisions.tariffs))
    offers = [offer.name for offer in scenario.market.contracts]
    for name, volume in (decisions.volumes or {}).items():
        place = pointer("volumes", name)
        if name not in offers:
            yield Fault(
                pointer=place,
                detail=_("is not a contract on offer. {suggestion}", suggestion=suggestion(name, offers)),
            )
        yield from one_per_period(place, volume, scenario.market.periods, "energy")


def tariff_faults(scenario: Scenario, tariffs: Tariffs) -> Iterator[Fault]:
    menu = scenario.retail.packages
    for name, package in PACKAGES.items():
        place, tariff = pointer(name), getattr(tariffs, name)
        if tariff is None and name in menu:
            yield Fault(pointer=place, detail=_("is missing. Give tariffs for every package on the menu."))
        elif tariff is not None and name not in menu:
            yield Fault(pointer=place, detail=_("is not on the menu. Remove it, or add it to the packages."))
        elif tariff is not None:
            yield from (fault.under(place) for fault in package(scenario.retail).faults(tariff))
