"""Energy that may be wrong, and what it is worth."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences, some_of
from dualtier.documents.shapes import Periods

Cause: TypeAlias = Literal["spike", "readings_missing", "readings_bridged", "meter_replaced"]


class Stake(NamedTuple):
    cause: Cause
    customer: str
    date: date
    energy: Periods


class SpotPrices(NamedTuple):
    by_date: Mapping[date, Periods]
    currency: str


def stake_warnings(stakes: Iterable[Stake], prices: SpotPrices | None = None) -> Iterator[Notice]:
    """One for each cause. Both the warnings and the days within each have the largest first."""
    known = prices.by_date if prices else {}
    usual = np.mean(list(known.values()), axis=0) if known else None  # for a day that has no prices yet
    causes: dict[Cause, list[tuple[float, Stake]]] = {}
    for each in stakes:
        worth = each.energy.sum() if usual is None else each.energy @ known.get(each.date, usual)
        causes.setdefault(each.cause, []).append((abs(float(worth)), each))
    currency = prices.currency if prices and known else None
    for cause, found in sorted(causes.items(), key=lambda item: -sum(worth for worth, _stake in item[1])):
        found.sort(key=lambda pair: -pair[0])
        days = some_of((_day(stake, worth, currency) for worth, stake in found), 10)
        total = _(
            "At spot prices, {money:,.0f} {currency} is at stake.",
            money=sum(worth for worth, _stake in found),
            currency=currency,
        )
        energy = sum(float(stake.energy.sum()) for _worth, stake in found)
        yield Notice(code=cause, message=sentences(_finding(cause, energy, days), currency and total))


def _day(stake: Stake, worth: float, currency: str | None) -> str:
    found = {"label": quoted(stake.customer), "date": stake.date, "energy": float(stake.energy.sum())}
    if not currency:
        return _("{label} on {date} ({energy:,.3f} MWh)", **found)
    return _(
        "{label} on {date} ({energy:,.3f} MWh, {money:,.0f} {currency})",
        **found,
        money=worth,
        currency=currency,
    )


def _finding(cause: Cause, energy: float, days: str) -> str:
    match cause:
        case "spike":
            return _(
                "Some readings are far beyond all the others of their meter, and count as they stand: "
                "{days}. Check them.",
                days=days,
            )
        case "readings_missing":
            return _(
                "Missing readings count as 0, so about {energy:,.3f} MWh is probably left out: {days}.",
                energy=energy,
                days=days,
            )
        case "readings_bridged":
            return _(
                "Where a register's reading failed, the energy between its neighbours is spread evenly: "
                "{days}.",
                days=days,
            )
        case "meter_replaced":
            return _(
                "A register starts afresh, as when a meter is replaced, so the energy across the change "
                "is estimated: {days}.",
                days=days,
            )
