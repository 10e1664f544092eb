"""What is legal in a checked scenario, but more often a slip than meant."""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, listed, sentences
from dualtier.scenario.field_names import field_name, field_names
from dualtier.scenario.schema import Scenario

# A price per kWh is a thousandth of the same price per MWh. Whole prices are suspect well above that ratio;
# charges and margins, which are small anyway, only at it.
_SUSPECT_PRICE = 1e-2
_SUSPECT_CHARGE = 1e-3
_SUSPECT_SCALE = 3e-4  # a fraction of the margin, and so smaller still
_LOWEST_LIKELY_PRICE = 3.0
_SUSPECT_COVER = 3  # times the load

# These are never guessed. They are marked as assumed where their file did not say how to read them.
MEASURED = ("/load_history", "/base_load", "/intra_spot_price")
UNIT_ASSUMED = _("Only the unit or decimal mark is assumed")

FOR_RENEWALS = _("This plans renewals. For customers who have already signed, use `dualtier book hedge`.")


def scenario_warnings(scenario: Scenario) -> list[Notice]:
    """Warnings about a scenario that `check_scenario` has passed."""
    return [notice for check in _CHECKS for notice in check(scenario)]


def _assumed_values(scenario: Scenario) -> Iterator[Notice]:
    histories = [place for place in scenario.assumed if place.endswith(MEASURED)]
    guesses = [place for place in scenario.assumed if place not in histories]
    of_guesses = _(
        "These values are assumed, and are not yours: {fields}. Replace them before you act on this, and "
        "take them off the scenario's list of assumed values.",
        fields=listed(field_names(guesses, scenario)),
    )
    of_histories = _(
        "Only the unit or decimal mark of these is assumed: {fields}. Check their size.",
        fields=listed(field_names(histories, scenario)),
    )
    if scenario.assumed:
        message = sentences(of_guesses if guesses else None, of_histories if histories else None)
        yield Notice(code="assumed_values", pointer="/assumed", message=message)


def _held_beyond_load(scenario: Scenario) -> Iterator[Notice]:
    load = sum(sum(each.usual_load) for each in scenario.customers)
    for index, held in enumerate(scenario.market.held_contracts):
        daily = float(np.mean(held.volume)) * scenario.market.periods
        if daily > _SUSPECT_COVER * load > 0:
            message = _(
                "The held contract {name} delivers {daily:,.0f} MWh a day, {times:,.0f} times the load. Its "
                "volume is in MWh for each period, not for a day or a month, and not in kWh. Check it.",
                name=quoted(held.name),
                daily=daily,
                times=daily / load,
            )
            place = f"/market/held_contracts/{index}/volume"
            yield Notice(code="volume_unit", pointer=place, message=message)


def _prices_per_kwh(scenario: Scenario) -> Iterator[Notice]:
    prices = {place: _typical(values) for place, values in _whole_prices(scenario)}
    level = max(prices.values())
    if level < _LOWEST_LIKELY_PRICE:
        message = _(
            "All prices look per kWh. Loads are in MWh, so give prices per MWh: multiply them by 1,000."
        )
        yield Notice(code="price_unit", pointer="/retail/catalog_price", message=message)
        return
    dearest = max(prices, key=prices.__getitem__)
    suspects = {place: size for place, size in prices.items() if 0 < size < _SUSPECT_PRICE * level}
    for place, values in _charges(scenario):
        ratio = _SUSPECT_SCALE if place.endswith("price_scale") else _SUSPECT_CHARGE
        if 0 < (size := float(np.abs(values).max())) < ratio * level:
            suspects[place] = size
    for place, size in suspects.items():
        message = _(
            "{place} is about {size:.3g} while {dearest} is about {level:,.0f}, so it looks per kWh. "
            "Every price is per MWh: if so, multiply it by 1,000.",
            place=field_name(place, scenario),
            size=size,
            dearest=field_name(dearest, scenario),
            level=level,
        )
        yield Notice(code="price_unit", pointer=place, message=message)


def _whole_prices(scenario: Scenario) -> Iterator[tuple[str, ArrayLike]]:
    market, retail = scenario.market, scenario.retail
    yield "/retail/catalog_price", retail.catalog_price
    yield "/retail/current_price", retail.current_price or 0
    yield "/market/intra_spot_price", market.intra_spot_price
    yield "/market/inter_spot_price", market.inter_spot_price or 0
    yield "/retail/choice/rival_price", getattr(retail.choice, "rival_price", None) or 0
    for index, offer in enumerate(market.contracts):
        yield f"/market/contracts/{index}/base_price", offer.base_price
    for index, held in enumerate(market.held_contracts):
        yield f"/market/held_contracts/{index}/price", held.price
    if month := scenario.month:
        yield "/month/expected_price", month.expected_price or 0
        yield "/month/price_cap", month.price_cap or 0
        yield "/month/cover/contract_price", month.cover.contract_price if month.cover else 0


def _charges(scenario: Scenario) -> Iterator[tuple[str, ArrayLike]]:
    retail = scenario.retail
    yield "/retail/choice/price_scale", getattr(retail.choice, "price_scale", 0)
    yield "/retail/choice/rival_fee", getattr(retail.choice, "rival_fee", None) or 0
    yield "/retail/current_fee", retail.current_fee or 0
    if month := scenario.month:
        yield "/month/fees", month.fees
        yield "/month/margin_refund/threshold", month.margin_refund.threshold if month.margin_refund else 0
    for field, limits in (("discount", retail.discount), ("fee", retail.fee)):
        if limits:
            yield f"/retail/{field}", [limits.min, limits.max]
    for index, offer in enumerate(scenario.market.contracts):
        yield f"/market/contracts/{index}/transmission_price", offer.transmission_price
        yield f"/market/contracts/{index}/congestion_price", offer.congestion_price


def _typical(prices: ArrayLike) -> float:
    sizes = np.abs(np.atleast_1d(prices))
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 0.0


def _odd_price_days(scenario: Scenario) -> Iterator[Notice]:
    market = scenario.market
    for field in ("intra_spot_price", "inter_spot_price"):
        peaks = np.abs(getattr(market, field) or [[1.0]]).max(axis=1)
        place = f"/market/{field}"
        if blank := _day_names(scenario, peaks == 0):
            message = _(
                "{place} is zero all day on {days}. If those prices are missing, leave the days out.",
                place=field_name(place, scenario),
                days=blank,
            )
            yield Notice(code="zero_price_day", pointer=place, message=message)
        if small := _day_names(scenario, (peaks > 0) & (peaks < _SUSPECT_PRICE * np.median(peaks))):
            message = _(
                "{place} looks per kWh on {days}. Every price is per MWh: if so, multiply by 1,000.",
                place=field_name(place, scenario),
                days=small,
            )
            yield Notice(code="price_unit", pointer=place, message=message)


def _day_names(scenario: Scenario, chosen: NDArray[np.bool_]) -> str:
    dates = scenario.market.dates
    names = [str(dates[day]) if dates else _("day {day}", day=day) for day in np.flatnonzero(chosen)]
    first = listed(names[:5])
    return _("{days} and {count} more", days=first, count=len(names) - 5) if len(names) > 5 else first


def _repeated_dates(scenario: Scenario) -> Iterator[Notice]:
    if repeated := [day for day, count in Counter(scenario.market.dates or ()).items() if count > 1]:
        message = _(
            "{date} stands more than once in {field}, so that day counts more than once.",
            field=field_name("/market/dates"),
            date=repeated[0],
        )
        yield Notice(code="repeated_date", pointer="/market/dates", message=message)


def _too_few_days(scenario: Scenario) -> Iterator[Notice]:
    market, confidence = scenario.market, scenario.risk.confidence
    days = np.count_nonzero(market.probabilities) if market.probabilities else market.days
    outcomes_a_day = 2 if scenario.month else 1
    needed = math.ceil(1 / (1 - confidence) / outcomes_a_day - 1e-6)
    if days < needed:
        message = _(
            "At confidence {confidence:g}, the tail holds less than one of the {days} price days, so CVaR "
            "is little more than the worst day seen. Give at least {needed} days, or lower the confidence.",
            confidence=confidence,
            days=days,
            needed=needed,
        )
        yield Notice(code="few_days", pointer="/risk/confidence", message=message)


def _odd_elasticities(scenario: Scenario) -> Iterator[Notice]:
    for index, customer in enumerate(scenario.customers):
        place, name = f"/customers/{index}/self_elasticity", quoted(customer.name)
        if customer.self_elasticity > 0:
            message = _(
                "Class {name} has a positive self_elasticity: it uses more when prices rise. Check the sign.",
                name=name,
            )
            yield Notice(code="positive_self_elasticity", pointer=place, message=message)
        elif customer.self_elasticity < -3:
            message = _(
                "Class {name} has a self_elasticity of {value:g}. "
                "If that is a percentage, write it as {fraction:g}.",
                name=name,
                value=customer.self_elasticity,
                fraction=customer.self_elasticity / 100,
            )
            yield Notice(code="large_self_elasticity", pointer=place, message=message)


def _base_load_beyond_limits(scenario: Scenario) -> Iterator[Notice]:
    for index, customer in enumerate(scenario.customers):
        base_load = np.array(customer.usual_load)
        beyond = (base_load < (customer.min_load or 0)) | (base_load > (customer.max_load or np.inf))
        if beyond.any():
            message = _(
                "Class {name} has a base_load outside its min_load and max_load, first in "
                "period {period}. Its load is held to those limits; check that they are in MWh.",
                name=quoted(customer.name),
                period=beyond.argmax(),
            )
            yield Notice(
                code="base_load_beyond_limits", pointer=f"/customers/{index}/base_load", message=message
            )


def _lookalike_bands(scenario: Scenario) -> Iterator[Notice]:
    first: dict[str, str] = {}
    for band in dict.fromkeys(scenario.retail.bands):
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", band).casefold())) or band
        if first.setdefault(letters, band) != band:
            message = _(
                "The bands {first} and {second} look alike, but each gets its own "
                "price. If they are one band, spell them the same.",
                first=quoted(first[letters]),
                second=quoted(band),
            )
            yield Notice(code="lookalike_bands", pointer="/retail/bands", message=message)


def _discount_beyond_price(scenario: Scenario) -> Iterator[Notice]:
    retail = scenario.retail
    if retail.discount and retail.discount.max > retail.catalog_price:
        message = _(
            "The largest discount is more than the catalog price, which allows a negative retail price."
        )
        yield Notice(code="negative_retail_price", pointer="/retail/discount/max", message=message)


_CHECKS: list[Callable[[Scenario], Iterator[Notice]]] = [
    _assumed_values,
    _prices_per_kwh,
    _held_beyond_load,
    _odd_price_days,
    _repeated_dates,
    _too_few_days,
    _odd_elasticities,
    _base_load_beyond_limits,
    _lookalike_bands,
    _discount_beyond_price,
]
