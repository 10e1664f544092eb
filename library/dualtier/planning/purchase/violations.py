"""In words: why no purchase can meet the limits on contracts, or which of them given volumes break."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dualtier.documents.display import start_time
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY
from dualtier.documents.findings import TOLERANCE, Violation
from dualtier.documents.messages import _, listed, sentences, template
from dualtier.documents.shapes import ContractsByPeriods
from dualtier.planning.purchase.limits import VOLUME_TOLERANCE, ContractLimits


def conflicts(limits: ContractLimits) -> Iterator[Violation]:
    yield from _minimum_shapes_beyond_the_cap(limits)
    yield from _minimum_volumes_beyond_the_cap(limits)
    yield from _cover_out_of_reach(limits)


def shut_out_offers(limits: ContractLimits) -> Iterator[tuple[int, str]]:
    """Each offer of fixed shape that delivers in a period with no room, and a sentence that says so."""
    offers, full = limits.offers, limits.room <= TOLERANCE * limits.demand
    for contract in np.flatnonzero(offers.fixed_shape & (offers.max_volume > 0)).tolist():
        if (blocked := full & (offers.preferred_shape[contract] > 0)).any():
            message = _(
                "None of {name} can be bought: its shape is fixed, and max_contract_share leaves no room for "
                "it at {time}.",
                name=quoted(offers.names[contract]),
                time=start_time(int(blocked.argmax()), len(blocked)),
            )
            yield contract, message


def _minimum_shapes_beyond_the_cap(limits: ContractLimits) -> Iterator[Violation]:
    offers, missing = limits.offers, limits.missing_by_period
    if not limits.beyond_rounding(missing.sum()):
        return
    period = int(missing.argmax())
    delivers = offers.fixed_shape & (offers.min_volume * offers.preferred_shape[:, period] > 0)
    names = [offers.names[contract] for contract in np.flatnonzero(delivers)]
    message = _(
        "In its fixed shape, min_volume of {names} delivers {volume:.6g} MWh at {time}, but "
        "max_contract_share leaves room for {room:.6g}. Periods with too little room: {count}.",
        names=listed(map(quoted, names)),
        volume=offers.committed[period],
        time=start_time(period, len(missing)),
        room=limits.room[period],
        count=np.count_nonzero(missing),
    )
    others = ["max_contract_share", "fixed_shape"]
    for name in names:
        yield _violation(
            "min_volume", missing.sum(), message, contract=name, period=period, conflicts_with=others
        )


def _minimum_volumes_beyond_the_cap(limits: ContractLimits) -> Iterator[Violation]:
    offers = limits.offers
    if missing := float(limits.beyond_rounding(limits.missing_room)):
        names = [name for name, least in zip(offers.names, offers.min_volume, strict=True) if least]
        message = _(
            "min_volume of {names} asks for {volume:.6g} MWh a day, but max_contract_share leaves room for "
            "{room:.6g}: {missing:.6g} MWh too few.",
            names=listed(map(quoted, names)),
            volume=offers.min_volume.sum(),
            room=float(limits.daily_room),
            missing=missing,
        )
        for name in names:
            yield _violation(
                "min_volume", missing, message, contract=name, conflicts_with=["max_contract_share"]
            )


def _cover_out_of_reach(limits: ContractLimits) -> Iterator[Violation]:
    offers = limits.offers
    if not (missing := float(limits.beyond_rounding(limits.missing_cover))):
        return
    room, on_offer, in_shape = map(float, (limits.daily_room, offers.max_volume.sum(), limits.capacity))
    allowed = {
        "max_contract_share": (room, _("max_contract_share allows {most:.6g}", most=room)),
        "max_volume": (on_offer, _("max_volume allows {most:.6g}", most=on_offer)),
    }
    if in_shape < min(room, on_offer) * (1 - TOLERANCE):
        allowed["fixed_shape"] = in_shape, _("fixed_shape allows {most:.6g}", most=in_shape)
    too_low = {limit: reason for limit, (most, reason) in allowed.items() if most < limits.cover}
    first, *others = too_low.values()
    message = _(
        "min_contract_share needs {cover:.6g} MWh of new contracts a day (on offer: {names}), but {reasons}: "
        "{missing:.6g} MWh too few.",
        cover=float(limits.cover),
        names=listed(map(quoted, offers.names)) or _("none"),
        reasons=_("{first} and {second}", first=first, second=listed(others)) if others else first,
        missing=missing,
    )
    message = sentences(message, *(reason for _contract, reason in shut_out_offers(limits)))
    yield _violation("min_contract_share", missing, message, conflicts_with=list(too_low))


def broken_limits(limits: ContractLimits, volumes: ContractsByPeriods) -> Iterator[Violation]:
    slack, offers = VOLUME_TOLERANCE * max(float(limits.demand), 1), limits.offers
    for period, excess in enumerate(volumes.sum(axis=0) - limits.room):
        if excess > slack:
            message = _(
                "In period {period}, contracts are {excess:.6g} MWh above max_contract_share.",
                period=period,
                excess=excess,
            )
            yield _violation("max_contract_share", excess, message, period=period)
    if (excess := float(volumes.sum() - limits.most)) > slack:
        message = _(
            "Over the day, contracts are {excess:.6g} MWh above what the demand allows.", excess=excess
        )
        yield _violation("max_contract_share", excess, message)
    if (missing := float(limits.cover - volumes.sum())) > slack:
        message = _("Contracts are {missing:.6g} MWh short of min_contract_share.", missing=missing)
        yield _violation("min_contract_share", missing, message)
    totals = volumes.sum(axis=1)
    for limit, misses, wording in (
        (
            "min_volume",
            offers.min_volume - totals,
            template("Contract {name} is {miss:.6g} MWh below its min_volume."),
        ),
        (
            "max_volume",
            totals - offers.max_volume,
            template("Contract {name} is {miss:.6g} MWh above its max_volume."),
        ),
        (
            "fixed_shape",
            offers.off_shape(volumes).max(axis=1) * offers.fixed_shape,
            template("Contract {name} is up to {miss:.6g} MWh off its fixed shape."),
        ),
    ):
        for name, miss in zip(offers.names, misses, strict=True):
            if miss > slack:
                yield _violation(limit, miss, _(wording, name=quoted(name), miss=miss), contract=name)


def _violation(constraint: str, amount: float, message: str, **subject: Any) -> Violation:
    return Violation(constraint=constraint, amount=amount, unit=ENERGY, message=message, **subject)
