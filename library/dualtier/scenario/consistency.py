"""The second pass over a scenario: fields that are each sound, but do not fit together."""

from collections.abc import Callable, Iterator

import numpy as np

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import SMALLEST
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.documents.validation import check_types
from dualtier.scenario.arrays import plain_scenario
from dualtier.scenario.field_names import field_name, labelling
from dualtier.scenario.lengths import mismatched_lengths
from dualtier.scenario.market import ContractOffer
from dualtier.scenario.month_checks import unsound_month
from dualtier.scenario.schema import Scenario
from dualtier.scenario.tariff_limits import unsound_tariff_limits

_SUM_TOLERANCE = 1e-6 + 1e-12  # so that 3 × 0.333333 passes, whichever way it rounds
_INTER_ONLY = ("transmission_price", "transmission_share", "congestion_price", "congestion_share")


def check_scenario(document: object) -> Scenario:
    """Check types, then consistency. Raises `InvalidInput` with all the faults of the pass that failed."""
    with labelling(document):
        plain = plain_scenario(Scenario, document)  # apart, so that its faults keep their pointers
    with labelling(plain):
        scenario = check_types(Scenario, plain)
        refuse(inconsistencies(scenario))
    return scenario


def inconsistencies(scenario: Scenario) -> Iterator[Fault]:
    for check in _CHECKS:
        yield from check(scenario)


def _sums_other_than_one(scenario: Scenario) -> Iterator[Fault]:
    parts = {
        f"/customers/{index}/weights": [
            customer.weights.price,
            customer.weights.risk,
            customer.weights.comfort,
        ]
        for index, customer in enumerate(scenario.customers)
    }
    if scenario.market.probabilities:
        parts["/market/probabilities"] = scenario.market.probabilities
    for place, shares in parts.items():
        if abs(sum(shares) - 1) > _SUM_TOLERANCE:
            yield Fault(
                pointer=place, detail=_("sum to {total:.8g}. Scale them to sum to 1.", total=sum(shares))
            )


def _repeated_names(scenario: Scenario) -> Iterator[Fault]:
    market = scenario.market
    contracts = {
        f"/market/{field}/{index}/name": contract.name
        for field in ("contracts", "held_contracts")
        for index, contract in enumerate(getattr(market, field))
    }
    classes = {f"/customers/{index}/name": each.name for index, each in enumerate(scenario.customers)}
    packages = {f"/retail/packages/{index}": name for index, name in enumerate(scenario.retail.packages)}
    bands = {
        f"/retail/band_order/{index}": band for index, band in enumerate(scenario.retail.band_order or ())
    }
    for names in (contracts, classes, packages, bands):
        first: dict[str, str] = {}
        for place, name in names.items():
            if first.setdefault(name, place) != place:
                detail = _(
                    "{name} is already at {place}. Rename or remove one of the two.",
                    name=quoted(name),
                    place=field_name(first[name]),
                )
                yield Fault(pointer=place, detail=detail)


def _unsound_offers(scenario: Scenario) -> Iterator[Fault]:
    for index, offer in enumerate(scenario.market.contracts):
        place = f"/market/contracts/{index}"
        if offer.max_volume is not None and offer.min_volume > offer.max_volume:
            detail = _(
                "{least:g} is above max_volume ({most:g}). Swap or correct them.",
                least=offer.min_volume,
                most=offer.max_volume,
            )
            yield Fault(pointer=f"{place}/min_volume", detail=detail)
        elif offer.min_volume > 0 and scenario.market.max_contract_share == 0:
            detail = _("cannot be bought, as /market/max_contract_share is 0. Raise that, or set this to 0.")
            yield Fault(pointer=f"{place}/min_volume", detail=detail)
        if offer.preference_curve and not any(offer.preference_curve):
            detail = _(
                "is all zeros. Give the shape that the generator prefers, or leave it out for a flat one."
            )
            yield Fault(pointer=f"{place}/preference_curve", detail=detail)
        else:
            yield from (fault.under(place) for fault in _unsound_hours(offer, scenario.market.periods))
        for field in _INTER_ONLY if offer.tier == "intra" else ():
            if getattr(offer, field) != ContractOffer.model_fields[field].default:
                detail = _('applies only across provinces. Remove it, or set tier to "inter".')
                yield Fault(pointer=f"{place}/{field}", detail=detail)


def _unsound_hours(offer: ContractOffer, periods: int) -> Iterator[Fault]:
    try:
        if not any(offer.shape(periods)):
            yield Fault(
                pointer="/hours", detail=_("lie where the preferred shape is zero. Correct one of them.")
            )
    except InvalidInput as error:
        yield from error.faults


def _unreachable_cover(scenario: Scenario) -> Iterator[Fault]:
    market = scenario.market
    least, most = market.min_contract_share, market.max_contract_share
    if least == 0 or any(np.any(held.volume) for held in market.held_contracts):
        return  # held contracts may pass the cap, so whether they are enough depends on the demand
    if least > most:
        detail = _(
            "{least:g} is above max_contract_share ({most:g}). Lower it, or raise that.",
            least=least,
            most=most,
        )
        yield Fault(pointer="/market/min_contract_share", detail=detail)
    elif all(offer.max_volume == 0 for offer in market.contracts):
        detail = _(
            "asks for {least:g} of demand, but no contract can supply any. Add one, or set this to 0.",
            least=least,
        )
        yield Fault(pointer="/market/min_contract_share", detail=detail)


def _unsound_inter_share(scenario: Scenario) -> Iterator[Fault]:
    market = scenario.market
    if market.inter_spot_price is None and any(market.inter_spot_share or ()):
        detail = _("bids across provinces, but there is no inter_spot_price. Give it, or remove this.")
        yield Fault(pointer="/market/inter_spot_share", detail=detail)
    if market.inter_spot_price is not None and market.max_contract_share > 1:
        detail = _("can be above 1 only with no inter_spot_price. Lower it to 1, or remove those prices.")
        yield Fault(pointer="/market/max_contract_share", detail=detail)


def _missing_rival(scenario: Scenario) -> Iterator[Fault]:
    choice = scenario.retail.choice
    if choice.model == "competitive" and choice.rival_price is None and choice.rival_fee is None:
        detail = _("is missing. Give the rival's flat price here, or its fee over spot as rival_fee.")
        yield Fault(pointer="/retail/choice/rival_price", detail=detail)


def _unsound_loads(scenario: Scenario) -> Iterator[Fault]:
    for index, customer in enumerate(scenario.customers):
        if customer.base_load is None and customer.load_history is None:
            detail = _("is missing. Give it, or give load_history and plan a month.")
            yield Fault(pointer=f"/customers/{index}/base_load", detail=detail)
        usual = "load_history" if customer.base_load is None else "base_load"
        for field, load in ((usual, customer.usual_load), ("max_load", customer.max_load)):
            if load and sum(load) < SMALLEST:
                detail = _("is zero all day. Give the class some load, or remove the class.")
                yield Fault(pointer=f"/customers/{index}/{field}", detail=detail)
        limits = zip(customer.min_load or (), customer.max_load or (), strict=False)
        for period, (least, most) in enumerate(limits):
            if least > most:
                detail = _(
                    "{least:g} is above max_load in the same period ({most:g}). Swap or correct them.",
                    least=least,
                    most=most,
                )
                yield Fault(pointer=f"/customers/{index}/min_load/{period}", detail=detail)


_CHECKS: list[Callable[[Scenario], Iterator[Fault]]] = [
    mismatched_lengths,
    _sums_other_than_one,
    _repeated_names,
    unsound_tariff_limits,
    _unsound_offers,
    _unreachable_cover,
    _unsound_inter_share,
    _unsound_loads,
    _missing_rival,
    unsound_month,
]
