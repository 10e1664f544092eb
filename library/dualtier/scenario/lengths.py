"""Every series must have the days and periods of the intra-provincial spot prices."""

from collections.abc import Iterator
from typing import Literal

from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.scenario.market import Market
from dualtier.scenario.schema import Scenario

_Holds = Literal["energy", "other"]


def mismatched_lengths(scenario: Scenario) -> Iterator[Fault]:
    market = scenario.market
    days, periods = market.days, market.periods
    for field in ("intra_spot_price", "inter_spot_price", "inter_fill_ratio"):
        yield from by_day_and_period(f"/market/{field}", getattr(market, field), market)
    for field in ("dates", "probabilities"):
        if (values := getattr(market, field)) is not None and len(values) != days:
            detail = _(
                "{count} values, but the prices have {days} days. Give one for each day.",
                count=len(values),
                days=days,
            )
            yield Fault(pointer=f"/market/{field}", detail=detail)
    yield from one_per_period("/market/inter_spot_share", market.inter_spot_share, periods)
    for index, offer in enumerate(market.contracts):
        place = f"/market/contracts/{index}"
        yield from one_per_period(f"{place}/base_price", offer.base_price, periods)
        yield from one_per_period(f"{place}/preference_curve", offer.preference_curve, periods)
        yield from by_day_and_period(f"{place}/congestion_price", offer.congestion_price, market)
    for index, held in enumerate(market.held_contracts):
        place = f"/market/held_contracts/{index}"
        yield from one_per_period(f"{place}/volume", held.volume, periods, "energy")
        yield from one_per_period(f"{place}/price", held.price, periods)
    if scenario.month:
        yield from one_per_period("/month/expected_price", scenario.month.expected_price, periods)
    yield from one_per_period("/retail/bands", scenario.retail.bands, periods)
    for index, customer in enumerate(scenario.customers):
        place = f"/customers/{index}"
        for field in ("base_load", "min_load", "max_load"):
            yield from one_per_period(f"{place}/{field}", getattr(customer, field), periods, "energy")
        yield from by_day_and_period(f"{place}/load_history", customer.load_history, market)
        yield from _table(
            f"{place}/cross_elasticity", customer.cross_elasticity, periods, _("periods"), periods
        )


def one_per_period(place: str, series: object, periods: int, holds: _Holds = "other") -> Iterator[Fault]:
    """Check a field that may also be absent or a single number."""
    if not isinstance(series, list) or len(series) == periods:
        return
    given = len(series)
    advice = _("Give one for each period.")
    if holds == "energy" and given and given % periods == 0:
        advice = _(
            "Sum each period's {count} values, or give {given} prices a day.",
            count=given // periods,
            given=given,
        )
    elif holds == "energy" and given and periods % given == 0:
        advice = _(
            "Divide each value among its {count} periods, or give {given} prices a day.",
            count=periods // given,
            given=given,
        )
    yield Fault(
        pointer=place,
        detail=_(
            "{given} values, but the prices have {periods} periods a day. {advice}",
            given=given,
            periods=periods,
            advice=advice,
        ),
    )


def by_day_and_period(place: str, table: object, market: Market) -> Iterator[Fault]:
    return _table(place, table, market.days, _("days"), market.periods)


def _table(place: str, table: object, rows: int, row_kind: str, periods: int) -> Iterator[Fault]:
    if not isinstance(table, list):
        return
    if len(table) != rows:
        detail = _(
            "{count} rows, but the prices have {rows} {row_kind}. Give a row for each.",
            count=len(table),
            rows=rows,
            row_kind=row_kind,
        )
        yield Fault(pointer=place, detail=detail)
    faults = [
        fault
        for row, values in enumerate(table)
        for fault in one_per_period(f"{place}/{row}", values, periods)
    ]
    if len(faults) == len(table) > 1 and len({len(values) for values in table}) == 1:
        yield Fault(pointer=place, detail=_("each row has {fault}", fault=faults[0].detail))
    else:
        yield from faults
