"""What a table's values are, and in which unit, from all that the file and the options say."""

from dataclasses import dataclass, replace
from typing import Literal

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences
from dualtier.files.tables.description import QUANTITY_NAMES
from dualtier.files.tables.schema import ImportOptions, Quantity, all_of, invalid, option_warning
from dualtier.files.tables.values.currencies import UNNAMED, currency_named
from dualtier.files.tables.values.headers import names_money, quantity_named
from dualtier.files.tables.values.units import (
    Unit,
    has_unknown_unit,
    is_a_bare_multiplier,
    is_unit,
    quantity_of,
    same_kind,
    units_in,
    units_in_caption,
    units_stated,
)

_PRICE_UNITS = ["CNY/MWh", "CNY/kWh", "分/kWh", "EUR/MWh", "USD/MWh"]
_LOAD_UNITS = ["MWh", "kWh", "万kWh", "MW", "kW", "万kW"]
_SHARING = {"$": {"USD", "AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "MXN"}, "¥": {"CNY", "JPY"}}
_GIVE_THE_UNIT = _("Give the unit, such as CNY/MWh, 元/千瓦时, ct/kWh, kW, MWh or 万kWh.")


@dataclass(frozen=True)
class Wording:
    """The words around the values."""

    header: str
    labels: list[str]  # beside the values, in their own rows
    titles: list[str]  # above them, the sheet's name, and the headers of other columns
    signs: list[str]  # of money, in their own cells
    language: Literal["zh", "ja"] | None

    @property
    def captions(self) -> list[str]:
        return [*self.titles, *self.labels]

    def quantity(self) -> Quantity | None:
        """The nearest words that name one count."""
        if self.signs:
            return "price"
        if (named := quantity_named(self.header)) or units_in(self.header, None):
            return named
        for texts in (self.labels, self.titles):
            if hints := set(map(quantity_named, texts)) - {None}:
                return hints.pop() if len(hints) == 1 else None
        return None

    def price_and_load(self) -> tuple[str, str] | None:
        """The two captions, if one makes the values prices and another gives the unit of a load."""
        if self.signs or self.quantity() != "price" or quantity_named(self.header):
            return None
        units = {
            unit.quantity: text
            for text in self.captions
            for unit in units_in_caption(text, quantity_named(text))
            if unit
        }
        if "price" in units or not units:
            return None
        return next(each for each in self.captions if quantity_named(each) == "price"), units.popitem()[1]

    def may_be_prices(self, options: ImportOptions, expected: Quantity | None) -> bool:
        known = options.quantity or quantity_of(options.unit or "") or quantity_of(self.header)
        if known := known or ("price" if self.signs else expected):
            return known == "price"
        return "price" in map(quantity_of, self.captions)

    def clocks_change(self, options: ImportOptions) -> bool:
        """Not in East Asia, which is known by its currency, or else by Chinese or Japanese headers."""
        for texts in ([options.unit or ""], [self.header], self.captions):
            if currencies := {unit.currency for text in texts for unit in units_stated(text) if unit} - {
                UNNAMED
            }:
                return not currencies & {"CNY", "HKD", "JPY", "KRW", "TWD"}
        return not self.language


def settle_unit(
    wording: Wording, options: ImportOptions, expected: Quantity | None
) -> tuple[Unit, list[Notice]]:
    """The option counts first, then the header, then the titles and the labels beside the values."""
    header, named = wording.header, wording.quantity()
    offered = _offered(options.quantity or named or expected or ("energy" if options.by else None))
    notices = []
    if options.unit:
        unit = _given_unit(options.unit, options.quantity, offered)
        stated = [each for each in units_in(header, named) if each]
        if (stated and unit not in stated) or (named and not same_kind(named, unit.quantity)):
            said = header or next(
                (each for each in [*wording.signs, *wording.captions] if quantity_named(each)), ""
            )
            message = _(
                "The header says {header}, but the values are read as {unit}, as asked.",
                header=quoted(said),
                unit=unit.spelling,
            )
            notices.append(option_warning("unit_overridden", message, "unit", offered))
    elif not options.quantity and (both := wording.price_and_load()):
        raise _ask(
            _("{price} speaks of prices, and {load} of a load.", price=quoted(both[0]), load=quoted(both[1])),
            _offered(None),
        )
    elif scale := next(filter(is_a_bare_multiplier, wording.captions), None):
        raise _ask(_("{text} has a multiplier but no unit.", text=quoted(scale)), offered)
    elif found := _stated_unit([header], named, offered) or _stated_unit(
        wording.captions, options.quantity or named, offered, header if quantity_named(header) else ""
    ):
        unit = _in_its_currency(found, wording)
    elif has_unknown_unit(header) or (
        names_money(header) and (options.quantity or named or expected) != "price"
    ):
        raise _ask(_("The unit in {header} is not known.", header=quoted(header)), offered)
    else:
        quantity = options.quantity or named or expected or ("energy" if options.by else None)
        unit = _in_its_currency(_assumed_unit(quantity), wording)
        message = _(
            "No unit is stated, so the values are taken to be {unit}. If not, give the unit.",
            unit=unit.spelling,
        )
        notices.append(option_warning("unit_assumed", message, "unit", offered))
    _check_kind(unit, options, expected)
    return unit, notices


def _check_kind(unit: Unit, options: ImportOptions, expected: Quantity | None) -> None:
    quantity = QUANTITY_NAMES[unit.quantity]
    if options.quantity not in (None, unit.quantity):
        detail = _(
            "The values are in {unit}, which is {quantity} and not {given}. "
            "Check the column, or give the unit.",
            unit=unit.spelling,
            quantity=quantity,
            given=QUANTITY_NAMES[options.quantity],
        )
        raise invalid("quantity", detail, [unit.quantity] if unit.quantity else [])
    if expected == "price" and unit.quantity != "price":
        detail = _(
            "The values are {quantity}, but prices are needed. Check file and column.", quantity=quantity
        )
        raise invalid("column", detail)
    if expected and not same_kind(unit.quantity, expected):
        raise invalid("column", _("The values are prices, but a load is needed. Check file and column."))
    if options.by and unit.quantity == "price":
        detail = _(
            "The values are prices, which cannot be added up. Leave this option out, and choose one series."
        )
        raise invalid("by", detail)


def _offered(quantity: Quantity | None) -> list[str]:
    return _PRICE_UNITS * (quantity in ("price", None)) + _LOAD_UNITS * (quantity != "price")


def _ask(cause: str, offered: list[str]) -> InvalidInput:
    return invalid("unit", sentences(cause, _GIVE_THE_UNIT), offered)


def _given_unit(text: str, quantity: Quantity | None, offered: list[str]) -> Unit:
    if not (unit := next(iter(units_in(text, quantity)), None) if is_unit(text) else None):
        raise _ask(_("{text} is not a known unit.", text=quoted(text)), offered)
    return replace(unit, spelling=text)


def _stated_unit(
    texts: list[str], named: Quantity | None, offered: list[str], below: str | None = None
) -> Unit | None:
    """`below` is the header under these texts, if they are captions: those may speak of other columns too."""
    units = units_in if below is None else units_in_caption
    plain = {unit: text for text in texts for unit in units(text, None)}
    of_both = {unit.quantity == "price" for unit in plain if unit} == {True, False}  # as 单位: MWh、元/MWh is
    found = plain if below or of_both else {unit: text for text in texts for unit in units(text, named)}
    if (below or of_both) and named:
        found = {unit: text for unit, text in found.items() if not unit or same_kind(unit.quantity, named)}
    if None in found or len(found) > 1:
        sources = all_of(dict.fromkeys(map(quoted, found.values())))
        raise _ask(_("No one known unit can be told from {sources}.", sources=sources), offered)
    return next(iter(found), None)


def _assumed_unit(quantity: Quantity | None) -> Unit:
    spellings = {"energy": "MWh", "power": "MW", "price": _("per MWh"), None: _("MWh or per MWh")}
    return Unit(quantity, 0, spelling=spellings[quantity])


def _in_its_currency(unit: Unit, wording: Wording) -> Unit:
    """The signs in the cells, or else a header or a label, may name the currency that a unit leaves open."""
    if unit.quantity != "price":
        return unit
    signs = wording.signs
    if unit.currency == UNNAMED and not signs:
        signs = (
            [wording.header]
            if currency_named(wording.header)
            else [each for each in wording.labels if len(each) < 4]
        )
    currencies = {currency_named(sign) or UNNAMED: sign for sign in signs}
    currencies = {**currencies, unit.currency: unit.spelling}
    currencies.pop(UNNAMED, None)
    for sign, usual in (("$", "USD"), ("¥", "CNY")):  # each serves several currencies
        if (
            len(currencies) > 1
            and currencies.get(usual, "").startswith(sign)
            and set(currencies) <= _SHARING[sign]
        ):
            del currencies[usual]
    if len(currencies) > 1:
        names = all_of(map(quoted, currencies.values()))
        raise invalid(
            "file", _("The prices are in several currencies: {names}. Give them all in one.", names=names)
        )
    currency, spelling = next(iter(currencies.items()), (UNNAMED, ""))
    return replace(unit, currency="JPY" if "¥" in spelling and wording.language == "ja" else currency)
