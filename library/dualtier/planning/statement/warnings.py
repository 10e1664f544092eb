"""Why a statement may differ from the exchange's."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date

import numpy as np

from dualtier.documents.display import date_spans
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, currency_name
from dualtier.planning.statement.options import PRICES, SettleOptions
from dualtier.scenario.schema import Scenario
from dualtier.scenario.warnings import scenario_warnings
from dualtier.settlement.statement import SettledMonth

_PARTS_USED = (
    "/market/intra_spot_price",
    "/market/held_contracts",
    "/retail/catalog_price",
    "/retail/bands",
    "/month/fees",
    "/month/price_cap",
    "/month/margin_refund",
    "/month/cover",
)
_OFF_SPOT = ("fixed", "time_of_use")  # packages
_UNLIKE = 50  # times; a price per kWh is 1,000 times too low


def statement_warnings(
    scenario: Scenario, options: SettleOptions, months: list[SettledMonth]
) -> Iterator[Notice]:
    for month in months:
        yield from _days_missing(month, set(scenario.market.dates or ()))
        if not month.energy:
            message = _(
                "No account has any load in {month}, so its costs are not shared among them.",
                month=month.month,
            )
            yield Notice(code="no_load", message=message)
    yield from _prices_in_other_units(scenario, options)
    yield from _spot_prices_differ(scenario, options)
    # What the scenario assumes or gets wrong about the plan's side changes nothing here.
    used = scenario.model_copy(update={"assumed": [*filter(_is_used, scenario.assumed)]})
    yield from (
        each for each in scenario_warnings(used) if each.pointer == "/assumed" or _is_used(each.pointer or "")
    )


def _is_used(place: str) -> bool:
    return bool(place) and any(
        f"{place}/".startswith(f"{part}/") or part.startswith(f"{place}/") for part in _PARTS_USED
    )


def _days_missing(month: SettledMonth, dates: set[date]) -> Iterator[Notice]:
    first = date.fromisoformat(f"{month.month}-01")
    length = monthrange(first.year, first.month)[1]
    calendar = [first.replace(day=day + 1) for day in range(length)]
    if missing := [day for day in calendar if day not in dates]:
        message = _(
            "{month} is settled on {days} of its {length} days, so it will not match the exchange's "
            "statement. Missing: {missing}.",
            month=month.month,
            days=month.days,
            length=length,
            missing=date_spans(missing),
        )
        yield Notice(code="days_missing", pointer="/market/dates", message=message)


def _prices_in_other_units(scenario: Scenario, options: SettleOptions) -> Iterator[Notice]:
    level = np.abs(scenario.market.intra_spot_price).mean()
    prices = {field: getattr(options, field) for field in PRICES}
    prices |= {each.name: each.price for each in options.contracts or ()}
    for name, price in prices.items():
        if price and not level / _UNLIKE <= (mean := np.abs(price).mean()) <= level * _UNLIKE:
            message = _(
                "{name} is {mean:.4g} on average, and the spot price {level:.4g}. Give both per MWh.",
                name=name,
                mean=mean,
                level=level,
            )
            yield Notice(code="price_unit", message=message)


def _spot_prices_differ(scenario: Scenario, options: SettleOptions) -> Iterator[Notice]:
    loads = [each.load for each in options.accounts if each.package not in _OFF_SPOT]
    if not (loads and options.real_time_price):
        return
    billed, paid = np.array(scenario.market.intra_spot_price), np.array(options.real_time_price)
    if not np.allclose(billed, paid, atol=0.01):
        message = _(
            "Customers on spot are billed on the scenario's prices, {billed:,.1f} on average, but their "
            "load is bought at the real-time prices given, {paid:,.1f}. On that load the two differ by "
            "{money:,.0f} {currency}. If bills follow the real-time price, put it in the scenario.",
            billed=billed.mean(),
            paid=paid.mean(),
            money=abs(np.vdot(sum(map(np.array, loads)), paid - billed)),
            currency=currency_name(scenario.currency),
        )
        yield Notice(code="spot_prices_differ", message=message)
