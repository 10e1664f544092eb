"""What a trader calls each field of a scenario, with its unit and a line of help.

`FIELDS` is keyed by JSON pointer, with `*` for an item's index or a band's name:
`/market/contracts/*/base_price`. A field's help and unit are those of its `about(...)`, and a package's
come from its terms.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from dualtier.documents.display import start_time
from dualtier.documents.fields import ENERGY, FRACTION, PRICE
from dualtier.documents.findings import keys_of
from dualtier.documents.findings import pointer as pointer_to
from dualtier.documents.messages import Message, _, currency_name, named
from dualtier.scenario.packages import PACKAGES, MenuRules
from dualtier.scenario.schema import Scenario

Axis = Literal["day", "period", "item"]
Kind = Literal["group", "text", "number", "date", "flag", "choice"]

_KINDS: dict[type, Kind] = {str: "text", float: "number", int: "number", date: "date", bool: "flag"}


@dataclass(frozen=True)
class FieldLabel:
    label: str
    help: str
    unit: str | None  # as `about` has it; `unit_label` words it
    choices: Mapping[str, str]  # the label of each value, if there is a closed set of them
    axes: tuple[Axis, ...]  # what its indices count, when it is given as a list or a table
    info: FieldInfo

    @property
    def kind(self) -> Kind:
        """Of its value, or of each of its values."""
        if self.choices:
            return "choice"
        *_containers, innermost = (each for each in _types_in(self.info.annotation) if _is_class(each))
        return _KINDS.get(innermost, "group")

    @property
    def heading_unit(self) -> str | None:
        """`unit`, and for a volume the time that it is of."""
        if self.unit != ENERGY:
            return self.unit
        return "MWh/period" if self.axes else "MWh/day"

    @property
    def takes_one_value(self) -> bool:
        """Some such fields take a list instead, and then have `axes` too."""
        ways = list(_alternatives(self.info.annotation))
        return self.kind != "group" and any(
            way is not NoneType and get_origin(way) is not list for way in ways
        )


# A second text is the help, where that of `about` speaks of JSON.
_LABELS: dict[str, str | tuple[str, str]] = {
    "/name": _("Scenario name"),
    "/currency": _("Currency"),
    "/market": _("Market"),
    "/market/intra_spot_price": (
        _("Intra-provincial spot price"),
        _("The province's spot prices. They set the number of days and periods."),
    ),
    "/market/inter_spot_price": (
        _("Inter-provincial spot price"),
        _("For the same days and periods. Absent if that market is out of reach."),
    ),
    "/market/dates": _("Date"),
    "/market/probabilities": _("Probability"),
    "/market/inter_fill_ratio": (
        _("Inter-provincial fill ratio"),
        _("The part of an inter-provincial bid that clears."),
    ),
    "/market/inter_spot_strategy": (
        _("Inter-provincial bidding"),
        _("Choose the share to bid for the least CVaR of each period's price, or with everything else."),
    ),
    "/market/inter_spot_share": _("Bid across provinces"),
    "/market/max_contract_share": (
        _("Contract cap"),
        _("Held and new contracts over each period's demand. Above 100% only with no inter-provincial spot."),
    ),
    "/market/min_contract_share": _("Least contract cover"),
    "/market/contracts": _("Offers"),
    "/market/contracts/*/name": _("Name"),
    "/market/contracts/*/tier": (_("Tier"), _("From inside the province, or from another.")),
    "/market/contracts/*/base_price": _("Base price"),
    "/market/contracts/*/preference_curve": _("Preferred shape"),
    "/market/contracts/*/curve_sensitivity": _("Charge for leaving the shape"),
    "/market/contracts/*/fixed_shape": _("Fixed shape"),
    "/market/contracts/*/min_volume": _("Least to be bought"),
    "/market/contracts/*/max_volume": _("Most on offer"),
    "/market/contracts/*/hours": _("Hours of delivery"),
    "/market/contracts/*/transmission_price": (
        _("Transmission price"),
        _("Across provinces only: the charge for the line."),
    ),
    "/market/contracts/*/transmission_share": (
        _("Share of transmission"),
        _("Across provinces only: the retailer's part of the charge for the line."),
    ),
    "/market/contracts/*/congestion_price": (
        _("Congestion price"),
        _("Across provinces only: the charge for congestion."),
    ),
    "/market/contracts/*/congestion_share": (
        _("Share of congestion"),
        _("Across provinces only: the retailer's part of the charge for congestion."),
    ),
    "/market/held_contracts": _("Contracts already held"),
    "/market/held_contracts/*/name": _("Name"),
    "/market/held_contracts/*/volume": _("Volume per period"),
    "/market/held_contracts/*/price": _("Contract price"),
    "/subsidy": _("Subsidy"),
    "/subsidy/annual_fund": _("Yearly subsidy fund"),
    "/subsidy/energy_weight": _("Part of the fund shared by energy"),
    "/subsidy/days_in_year": _("Days in the subsidy's year"),
    "/subsidy/own": _("Our company"),
    "/subsidy/others": _("Others in the subsidy"),
    "/retail": _("Retail"),
    "/retail/catalog_price": _("Catalog price"),
    "/retail/bands": _("Bands"),
    "/retail/packages": _("Packages on sale"),
    "/retail/discount": (
        _("Range of discounts"),
        _("Needed by every package with a discount, floor or cap."),
    ),
    "/retail/split_ratio": (
        _("Range of the spot price's weight"),
        _("Needed by every package that blends a fixed price with the spot price."),
    ),
    "/retail/fee": (_("Range of the fee"), _("Needed by a package that charges the spot price plus a fee.")),
    "/retail/steps": _("Steps of the tariffs"),
    "/retail/steps/price": _("Step of prices"),
    "/retail/steps/ratio": _("Step of ratios"),
    "/retail/band_order": (
        _("Order of the bands"),
        _("Bands from the cheapest to the dearest. Time-of-use prices never fall along it."),
    ),
    "/retail/bounds": _("Limits on single tariffs"),
    "/retail/current_fee": _("Today's fee"),
    "/retail/current_price": _("Today's fixed price"),
    "/retail/choice": (_("Customers' choice"), _("How customers choose among the packages.")),
    "/retail/choice/model": (
        _("Choice model"),
        _("Whether customers may leave for a rival, or only choose among our packages."),
    ),
    "/retail/choice/scale": _("Sharpness of choice"),
    "/retail/choice/indifference": _("Gap of indifference"),
    "/retail/choice/min_utility": _("Utility of every package"),
    "/retail/choice/min_best_utility": _("Utility of the best package"),
    "/retail/choice/rival_price": (
        _("Rival's price"),
        _("The rival's flat price. Give this, the rival's fee or both."),
    ),
    "/retail/choice/rival_fee": _("Rival's fee"),
    "/retail/choice/price_scale": _("Price gap that moves customers"),
    "/retail/choice/overlap": _("Overlap of our packages"),
    "/retail/choice/retention": _("Load kept at the rival's price"),
    "/customers": _("Classes of customers"),
    "/customers/*/name": _("Name"),
    "/customers/*/base_load": _("Usual load"),
    "/customers/*/load_history": (
        _("Load history"),
        _("The metered load on the price days, oldest first. Only when a month is planned."),
    ),
    "/customers/*/min_load": _("Least load"),
    "/customers/*/max_load": _("Most load"),
    "/customers/*/self_elasticity": _("Self-elasticity"),
    "/customers/*/cross_elasticity": (
        _("Cross-elasticity"),
        _("How load moves to cheaper periods: one number, per hour, or one for each pair of periods."),
    ),
    "/customers/*/weights": _("Weights of choice"),
    "/customers/*/weights/price": _("Weight of price"),
    "/customers/*/weights/risk": _("Weight of risk"),
    "/customers/*/weights/comfort": _("Weight of comfort"),
    "/customers/*/members": _("Members"),
    "/risk": _("Risk"),
    "/risk/confidence": _("Confidence"),
    "/risk/aversion": _("Risk aversion"),
    "/risk/measure": _("Measure of risk"),
    "/month": (_("Plan a month"), _("Plan a month as it is settled, in place of one typical day.")),
    "/month/days": _("Days in the month"),
    "/month/expected_price": _("Expected spot price"),
    "/month/drift": _("The month's uncertainty"),
    "/month/drift/day_weight": _("Drift of prices, against a day's"),
    "/month/drift/price_level": _("Drift of the price level"),
    "/month/drift/load": _("Drift of the load"),
    "/month/fees": _("Market fees"),
    "/month/price_cap": _("Cap on the month's mean price"),
    "/month/margin_refund": _("Refund of a high margin"),
    "/month/margin_refund/threshold": _("Margin kept whole"),
    "/month/margin_refund/share": _("Part of the rest refunded"),
    "/month/cover": _("Recovery on contract cover"),
    "/month/cover/contract_price": _("Market's mean contract price"),
    "/month/cover/min": _("Least cover free of recovery"),
    "/month/cover/max": (
        _("Most cover free of recovery"),
        _("The most cover that is free of recovery. No limit if absent."),
    ),
    "/month/cover/multiple": _("Multiple of the recovery"),
    "/assumed": (
        _("Values that were assumed"),
        _("The values that are guesses. Every result says so until they are replaced."),
    ),
}

# Fields of the ranges and of the subsidy's users, which stand in several places.
_SHARED = {
    "min": _("Lowest"),
    "max": _("Highest"),
    "energy": _("Yearly energy"),
    "renewable_energy": _("Yearly renewable energy"),
    "correction": _("Correction factor"),
}

CHOICES: dict[str, str] = {
    "intra": _("Intra-provincial"),
    "inter": _("Inter-provincial"),
    "per_period": _("Period by period"),
    "joint": _("Jointly"),
    "relative": _("No rival"),
    "competitive": _("Against a rival"),
    "profit": _("Profit"),
    "spot_cost": _("Spot cost"),
    **{name: package.title for name, package in PACKAGES.items()},
}

# What the indices of a list count, where they are not a day's periods or a table's days and periods.
_TABLE: tuple[Axis, ...] = ("day", "period")
_AXES: dict[str, tuple[Axis, ...]] = {
    "dates": ("day",),
    "probabilities": ("day",),
    "cross_elasticity": ("period", "period"),
    **dict.fromkeys(("packages", "band_order", "members", "assumed"), ("item",)),
}

_CHOICE_MODELS: Any = Literal["relative", "competitive"]

_ITEMS = {
    "contracts": _("Offer"),
    "held_contracts": _("Held contract"),
    "customers": _("Class"),
    "others": _("Other user"),
}


def unit_label(unit: str | None, currency: str) -> str:
    """Empty for a pure number. A fraction's is %, so show its value as a percentage."""
    currency = currency_name(currency)
    labels: dict[str | None, str] = {
        PRICE: _("{currency}/MWh", currency=currency),
        ENERGY: _("MWh"),
        FRACTION: "%",
        "days": _("days"),
        "MWh/period": _("MWh per period"),
        "MWh/day": _("MWh a day"),
        "MWh/year": _("MWh a year"),
        "currency/year": _("{currency} a year", currency=currency),
    }
    return labels.get(unit, "")


def label_of(pointer: str, document: object = None) -> str:
    """A readable name for a place in a scenario, or the pointer itself if no scenario has that place.

    `document`, a `Scenario` or JSON that need not be sound, gives items their names, days their dates and
    periods their times. Without it they are numbered from 1.
    """
    path = keys_of(pointer)
    pattern, indices = field_at(path)
    if pattern is None:
        return pointer
    keys, field = keys_of(pattern), FIELDS[pattern]
    label = field.label
    if tariff := _bounds_label(path):
        label = tariff
    elif "*" in keys:
        item = _item(path[: keys.index("*") + 1], document)
        label = item if keys[-1] == "*" else _part(item, label)
    for axis, index in zip(field.axes, indices, strict=False):
        label = _("{label}, {position}", label=label, position=_position(axis, index, document))
    return label


def value_at(document: object, path: list[str]) -> Any:
    """None where the document has nothing."""
    for key in path:
        if isinstance(document, BaseModel | dict):
            document = dict(document).get(key)
        elif isinstance(document, list) and _is_index(key) and int(key) < len(document):
            document = document[int(key)]
        else:
            return None
    return document


def field_at(path: list[str]) -> tuple[str | None, list[int]]:
    """The key in `FIELDS` that a path leads to, and the indices that follow it."""
    pattern = ""
    for depth, key in enumerate(path):
        takes_any = pattern.startswith("/retail/bounds") or _is_index(key)
        if takes_any and f"{pattern}/*" in FIELDS:
            pattern += "/*"
        elif key != "*" and pattern + pointer_to(key) in FIELDS:
            pattern += pointer_to(key)
        else:
            rest = path[depth:]
            if pattern and len(rest) <= len(FIELDS[pattern].axes) and all(map(_is_index, rest)):
                return pattern, [int(index) for index in rest]
            return None, []
    return pattern or None, []


def _is_index(key: str) -> bool:
    return re.fullmatch(r"[0-9]{1,9}", key) is not None


def _part(whole: str, part: str) -> str:
    return _("{whole}: {part}", whole=whole, part=part)


def _named(kind: str, name: str) -> str:
    return _("{kind} “{name}”", kind=kind, name=name)


def _item(path: list[str], document: object) -> str:
    kind, name = _ITEMS[path[-2]], value_at(document, [*path, "name"])
    if isinstance(name, str) and name.strip() and name.isprintable():
        return _named(kind, name)
    return _("{kind} {number}", kind=kind, number=int(path[-1]) + 1)


def _position(axis: Axis, index: int, document: object) -> str:
    if axis == "day":
        written = value_at(document, ["market", "dates", str(index)])
        return str(written) if written else _("day {number}", number=index + 1)
    if axis == "item":
        return _("item {number}", number=index + 1)
    day = value_at(document, ["market", "intra_spot_price", "0"])
    if isinstance(day, list) and index < len(day):
        return start_time(index, len(day))
    return _("period {number}", number=index + 1)


def _bounds_label(path: list[str]) -> str | None:
    """Of a place under `/retail/bounds`. The term of a band is named with the band."""
    if path[:2] != ["retail", "bounds"] or len(path) < 3:
        return None
    title, keys = CHOICES[path[2]], path[3:]
    if not keys:
        return _("Limits on {tariff}", tariff=title)
    term = next(term for term in _TERMS if term.path[:2] == (path[2], keys[0]))
    band, *end = (keys[1:] or ["*"]) if term.band else ["*", *keys[1:]]
    tariff = _part(title, term.title if band == "*" else _named(term.title, band))
    return _part(tariff, _SHARED[end[0]]) if end else _("Limits on {tariff}", tariff=tariff)


def _described(model: type[BaseModel], parent: str, above: str) -> Iterator[tuple[str, FieldLabel]]:
    for key, info in model.model_fields.items():
        place = f"{parent}/{key}"
        if place == "/retail/choice/model":  # each model knows only its own name
            info = FieldInfo.from_annotation(_CHOICE_MODELS)
        field = _field(place, info, above)
        yield place, field
        above_parts = field.label
        kinds = list(_types_in(info.annotation))
        models = [kind for kind in kinds if _is_class(kind) and issubclass(kind, BaseModel)]
        if models and any(get_origin(kind) in (list, dict) for kind in kinds):
            place, above_parts = f"{place}/*", ""
            yield place, FieldLabel(_ITEMS.get(key, field.label), field.help, None, {}, (), info)
        for each in models:
            yield from _described(each, place, above_parts)


def _field(place: str, info: FieldInfo, above: str) -> FieldLabel:
    path = keys_of(place)
    about, _marker, unit = (info.description or "").partition(" Unit: ")
    entry = _LABELS.get(place, place)
    if tariff := _bounds_label(path):
        entry = tariff, _("In place of the general range. Equal limits pin the tariff.")
    elif entry == place and (shared := _SHARED.get(path[-1])):
        entry = _part(above, shared) if above else shared
    label, line = entry if isinstance(entry, tuple) else (entry, Message(about, {}))
    kinds = list(_types_in(info.annotation))
    values = [value for kind in kinds if get_origin(kind) is Literal for value in get_args(kind)]
    depth = 0 if path[-1] in _ITEMS else sum(get_origin(kind) is list for kind in kinds)
    usual = _TABLE[2 - depth :]
    choices = {value: CHOICES.get(value, value) for value in values}
    return FieldLabel(label, line, unit.removesuffix(".") or None, choices, _AXES.get(path[-1], usual), info)


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _types_in(argument)


def _is_class(annotation: Any) -> bool:
    return isinstance(annotation, type) and annotation is not NoneType


def _alternatives(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for argument in get_args(annotation):
            yield from _alternatives(argument)
    else:
        yield annotation


_TERMS = [
    term for package in PACKAGES.values() for term in package(MenuRules(catalog_price=1, bands=["*"])).terms()
]
FIELDS: dict[str, FieldLabel] = dict(_described(Scenario, "", ""))


def field_name(*path: str) -> str:
    """For a message."""
    return named(path[-1], FIELDS["/" + "/".join(path)].label)
