"""Two tables and the guesses, put together as the scenario of a month."""

from collections.abc import Iterable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Name
from dualtier.documents.findings import Notice
from dualtier.documents.messages import Language, Message, _, listed, translated
from dualtier.files.scenarios.members import sum_of
from dualtier.files.starter.assumptions import Guesses, behaviour, risk
from dualtier.files.starter.classes import Group, group_by_shape
from dualtier.files.starter.days import PlanningDays, planning_days
from dualtier.files.starter.schema import Assumption, Starter, StarterOptions
from dualtier.files.tables.schema import Table, invalid
from dualtier.files.tables.series import notices_of, resampled, typical_day
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.schema import RECENT_DAYS

PRICES = "/market/intra_spot_price"
# Warnings after which a file's own numbers may be wrong.
_GUESSED_READINGS = ("unit_assumed", "decimal_assumed")
_NAME: TypeAdapter[str] = TypeAdapter(Name)


class Draft(NamedTuple):
    starter: Starter
    days: PlanningDays


def draft_scenario(prices: Table, load: Table, options: StarterOptions, language: Language = "en") -> Draft:
    """Raises `InvalidInput`, pointing at `/prices` or `/load`, if no scenario can be made of them."""
    if prices.values == load.values:
        raise invalid("load", _("It holds the same values as the prices. Give your customers' load."))
    periods = min(prices.periods, load.periods)
    days = planning_days(resampled(prices, periods), resampled(load, periods))
    usual_load = np.mean(days.load.values[-RECENT_DAYS:] if days.with_history else days.load.values, axis=0)
    if np.dot(typical_day(resampled(prices, periods)), usual_load) <= 0:
        raise invalid(
            "prices", _("The load's mean price is not above zero, so no tariff can be guessed from it.")
        )
    guesses, customers = Guesses(np.array(days.prices.values), usual_load, options), _customers(days)

    loads = [f"/customers/{index}/{load_field(days)}" for index in range(len(customers))]
    warnings = [
        *notices_of(days.prices, PRICES),
        *notices_of(days.load, loads[0]),
        days.notice,
        *about_classes(customers),
        *guesses.warnings(),
    ]
    assumed = [
        *([] if prices.currency else [Assumption(pointer="/currency", note=_("The price file names none."))]),
        *(
            Assumption(pointer=place, note=each.message)
            for table, places in ((prices, [PRICES]), (load, loads))
            for place, each in product(places, table.warnings)
            if each.code in _GUESSED_READINGS
        ),
        *guesses.notes(len(customers)),
    ]
    scenario = {
        "name": _("First scenario"),
        "currency": prices.currency or "CNY",
        "assumed": list(dict.fromkeys(each.pointer for each in assumed)),
        "month": {"days": 30, "fees": guesses.market_fees},
        "market": {
            "intra_spot_price": days.prices.values,
            **({"dates": [str(day) for day in days.prices.dates]} if prices.dates else {}),
            "contracts": guesses.offers(),
        },
        "retail": guesses.retail(),
        "customers": customers,
        "risk": risk(),
    }
    document = in_language(scenario, language)
    check_scenario(document)
    return Draft(Starter(scenario=document, assumed=assumed, warnings=warnings), days)


def load_field(days: PlanningDays) -> str:
    return "load_history" if days.with_history else "base_load"


def _customers(days: PlanningDays) -> list[dict[str, Any]]:
    def as_field(load: Any) -> Any:
        return np.asarray(load) if days.with_history else np.mean(load, axis=0)

    groups = [Group(_("all customers"), [])]
    if days.load.series:
        _check_labels(days.load.series)
        groups = group_by_shape(days.load.series, usable=lambda load: as_field(load).min() >= 0)
    return [
        {
            "name": name,
            load_field(days): as_field(
                (sum_of(days.load, members) if members else days.load).values
            ).tolist(),
            **behaviour(),
            **({"members": members} if members else {}),
        }
        for name, members in groups
    ]


def _check_labels(labels: Iterable[str]) -> None:
    """They become `members`, and a fault there would point into a scenario that the user never sees."""
    for label in labels:
        try:
            _NAME.validate_python(label)
        except ValidationError:
            detail = _(
                "The customer {label} has too long a name. Shorten it, or tell customers apart by another "
                "column.",
                label=quoted(label),
            )
            raise invalid("load", detail) from None


def about_classes(customers: list[dict[str, Any]]) -> list[Notice]:
    if not (count := sum(len(each.get("members", ())) for each in customers)):
        return []
    sizes = (_("{name} ({count:,})", name=each["name"], count=len(each["members"])) for each in customers)
    message = _(
        "The customers ({count:,}) are grouped into classes by the shape of their day: {classes}.",
        count=count,
        classes=listed(sizes),
    )
    return [Notice(code="customers_grouped", pointer="/customers", message=message)]


def in_language(value: Any, language: Language) -> Any:
    if isinstance(value, dict):
        return {key: in_language(member, language) for key, member in value.items()}
    if isinstance(value, list):
        return [in_language(item, language) for item in value]
    return translated(value, language) if isinstance(value, Message) else value
