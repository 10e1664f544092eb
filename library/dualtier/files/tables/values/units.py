"""Units as people spell them, and what they are in MWh, MW or currency/MWh."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.wording import quoted
from dualtier.files.tables.schema import ImportOptions, Quantity, refusal
from dualtier.files.tables.values.headers import quantity_named, words

# Every size is a power of ten, kept as its exponent.
_PREFIXES = {"": -6, "k": -3, "m": 0, "g": 3, "t": 6, "千": -3, "兆": 0, "吉": 3}
_MULTIPLES = {
    spelling: exponent
    for exponent, spellings in (
        (3, "千 thousand thousands"),
        (4, "万 萬 wan 10^4 104"),  # 10⁴ normalises to 104
        (5, "十万"),
        (6, "百万 million millions"),
        (7, "千万"),
        (8, "亿 億"),
    )
    for spelling in spellings.split()
} | {"": 0}
_MONEY = {
    spelling: (currency, exponent)
    for currency, exponent, spellings in (
        ("CNY", 0, "cny rmb yuan 元 ¥ 人民币"),
        ("CNY", 4, "万元"),
        ("CNY", -1, "角"),
        ("CNY", -2, "分 fen"),
        ("CNY", -3, "厘"),
        ("EUR", 0, "eur euro euros € 欧元"),
        ("EUR", -2, "ct eurocent €ct €c 欧分"),
        ("USD", 0, "usd $ 美元"),
        ("USD", -2, "美分"),
        ("GBP", 0, "gbp £"),
        ("GBP", -2, "p pence"),
        ("currency", 0, "currency"),
        ("currency", -2, "c cent cents ¢"),
        *(
            (code.upper(), 0, code)
            for code in ("aud", "cad", "chf", "dkk", "hkd", "nok", "nzd", "pln", "sek")
        ),
    )
    for spelling in spellings.split()
}
_ANY_MONEY = "|".join(
    rf"(?<![a-z]){re.escape(name)}" if name.isascii() and name.isalpha() else re.escape(name)
    for name in sorted(_MONEY, key=len, reverse=True)
)
_UNIT = re.compile(
    rf"(?:(?P<money>{_ANY_MONEY}) ?(?:/|per|每)? ?\(?|(?P<per>/|(?<![a-z])per|每) ?\(?)?"
    r"(?P<measure>(?:(?P<multiple>[十百千]万|[万萬亿億]|千(?=[千度k])|(?<![a-z])(?:wan|thousands?|millions?)"
    r"|10\^\d|104(?=\S)|(?<![\w.])1[0,.]*0)(?: of | ?[·•⋅*×] ?| )?)?"
    r"(?:(?:(?P<prefix>[kmg]|t(?=wh)) ?w|(?<![a-z])w(?=h|\)|\]|$)|(?P<hanzi>[千兆吉])瓦|瓦(?=时|\)|$))"
    r"(?P<hours>[ ·•⋅.*]?h|小?[时時])?(?![a-z])|(?<![^\W万萬亿千每元\d])度(?=电?(?:\W|$))))"
)
_UNIT_IS = r"(?:单位[为是]?|(?:units?|einheit) ?[:=])\W*"
# What scales a unit from outside it: anywhere in the text, or just before the unit.
_MULTIPLIER = re.compile(
    r"(?<![a-z])(?:(?:hundred|thousand|[mb]illion|lakh|crore)s?|tausend|millionen|tsd|mio|mln|mn|bn)(?![a-z])"
    r"|(?:(?<![a-z])x|[×*÷]) ?10|(?<![\w.,])(?:000s?|10*(?:,000)*s|1e\+?\d+|10+ ?[x×])(?!\w)|10\^"
    r"|[(\[:/] ?[十百千万萬亿億]+(?!\w)"
)
_MULTIPLIER_BEFORE = re.compile(
    rf"(?:[十百千万萬亿億兆]\W*|(?<![a-z])(?:[kmg]|(?:yi|qian|ten) )|(?:[(\[]|{_UNIT_IS})\d[\d.,]* ?)$"
)
_NUMBER_BEFORE = re.compile(r"(?:[\d一二两三四五六七八九][十百千万亿多余]* ?|(?:\d\.|: ?)\d+ ?[(\[])$")
_NUMBER_AFTER = re.compile(
    r"[)\] :=为]*[¥€$£]?(?!(?:19|20)\d\d(?:[ .]\d|[01]\d[0-3]\d)|\d+[ .]\d+[ .]\d{4})"  # but not a date
    r"\d[\d,.]*(?![\d,.]| ?(?:[年月日点时/:]|分钟|min))"
)
_EXAMPLES = "such as CNY/MWh, 元/千瓦时, ct/kWh, kW, MWh or 万kWh"


@dataclass(frozen=True)
class Unit:
    quantity: Quantity | None
    exponent: int  # values × 10^exponent are in MWh, MW or currency/MWh
    currency: str = "currency"
    spelling: str = field(default="", compare=False)

    @property
    def standard(self) -> str:
        return f"{self.currency}/MWh" if self.quantity == "price" else "MWh"


def quantity_of(header: str) -> Quantity | None:
    """What a header's column holds, by its unit or else by its words."""
    if not (match := _UNIT.search(words(header))) or quantity_named(header) == "price":
        return quantity_named(header)
    if match["money"] or (match["per"] and not quantity_named(header)):
        return "price"
    return "energy" if _is_energy(match) else "power"


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(words(text).strip("()[] ")))


def units_in_header(header: str) -> set[Unit | None]:
    return set(_units_in(header, quantity_named(header)))


def units_stated(caption: str) -> set[Unit | None]:
    return set(_units_in_caption(caption, None))


def settle_unit(
    header: str, captions: list[str], options: ImportOptions, expected: Quantity | None
) -> tuple[Unit, list[Notice]]:
    """The option counts first, then the header, then the `captions`: titles, and labels beside the values."""
    named = quantity_named(header)
    if not header and len(hints := set(map(quantity_named, captions)) - {None}) == 1:
        named = hints.pop()
    notices = []
    if options.unit:
        unit = _given_unit(options.unit, options.quantity)
        stated = [each for each in _units_in(header, named) if each]
        if (stated and unit not in stated) or (named and not same_kind(named, unit.quantity)):
            message = (
                f"The header says {quoted(header)}, but the values are read as {unit.spelling}, as asked."
            )
            notices.append(Notice(code="unit_overridden", message=message))
    elif scale := next(filter(_is_a_bare_multiplier, captions), None):
        raise refusal("unit", f"{quoted(scale)} has a multiplier but no unit. Give the unit, {_EXAMPLES}.")
    elif found := _stated_unit([header], named) or _stated_unit(captions, options.quantity or named, header):
        unit = found
    else:
        unit = _assumed_unit(
            header, options.quantity or named or expected or ("energy" if options.by else None)
        )
        message = f"No unit is stated, so the values are taken to be {unit.spelling}. If not, give the unit."
        notices.append(Notice(code="unit_assumed", message=message))
    if options.quantity not in (None, unit.quantity):
        detail = f"The values are in {unit.spelling}, which is {unit.quantity} and not {options.quantity}."
        raise refusal("quantity", f"{detail} Check the column, or give the unit.")
    if options.by and unit.quantity == "price":
        detail = _(
            "The values are prices, which cannot be added up. "
            "Choose one series with the option `where` or `column`."
        )
        raise refusal("by", detail)
    if expected and not same_kind(unit.quantity, expected):
        needed = "prices are" if expected == "price" else "a load is"
        raise refusal(
            "column", f"The values are {unit.quantity}, but {needed} needed. Check file and column."
        )
    return unit, notices


def same_kind(one: Quantity | None, other: Quantity | None) -> bool:
    """Power serves as energy. Nothing serves as a price."""
    return (one == "price") == (other == "price")


def _is_a_bare_multiplier(caption: str) -> bool:
    """As "单位：万" and "in thousands" are."""
    text = words(caption)
    return bool(
        re.search(rf"{_UNIT_IS}[十百千万萬亿億]+(?!\w)|\bin (?:thousand|million)s\W*$", text)
    ) and not _UNIT.search(text)


def _given_unit(text: str, quantity: Quantity | None) -> Unit:
    unit = next(iter(_units_in(text, quantity)), None) if is_unit(text) else None
    if not unit:
        raise refusal("unit", f"{quoted(text)} is not a known unit. Give one {_EXAMPLES}.")
    return Unit(unit.quantity, unit.exponent, unit.currency, text)


def _stated_unit(texts: Iterable[str], named: Quantity | None, below: str | None = None) -> Unit | None:
    """`below` is the header under these texts, if they are captions: those may speak of other columns too."""
    units_in = _units_in if below is None else _units_in_caption
    found = {unit: text for text in texts for unit in units_in(text, None if below else named)}
    if below and named:
        found = {unit: text for unit, text in found.items() if not unit or same_kind(unit.quantity, named)}
    if None in found or len(found) > 1:
        sources = " and ".join(dict.fromkeys(map(quoted, found.values())))
        raise refusal("unit", f"No one known unit can be told from {sources}. Give the unit, {_EXAMPLES}.")
    return next(iter(found), None)


def _assumed_unit(header: str, quantity: Quantity | None) -> Unit:
    text = words(header)
    unknown = r"(?<![a-z])(?:[km]va?rh?|[km]vah?|[gm]j|cents?|ct)(?![a-z])|[(\[][^()]*[万亿分%/]"
    if re.search(unknown, text) or _MULTIPLIER.search(text):
        raise refusal("unit", f"The unit in {quoted(header)} is not known. Give the unit, {_EXAMPLES}.")
    if quantity != "price":
        return Unit(quantity, 0, spelling={"energy": "MWh", "power": "MW", None: "MWh or per MWh"}[quantity])
    currencies = [_MONEY[name] for name in re.findall(f"({_ANY_MONEY})(?![a-z])", text)]
    currency = next((currency for currency, exponent in currencies if exponent == 0), "currency")
    return Unit("price", 0, currency, "per MWh")


def _units_in(text: str, named: Quantity | None) -> list[Unit | None]:
    """None stands for something like a unit whose size is not known."""
    # The "30MW" of a plant is part of its name.
    return [_unit(match, named) for match in _UNIT.finditer(words(text)) if not _is_a_size(match)]


def _units_in_caption(text: str, named: Quantity | None) -> list[Unit | None]:
    return [_unit(match, named) for match in _UNIT.finditer(words(text)) if not _is_of_a_figure(match)]


def _is_a_size(match: re.Match[str]) -> bool:
    """In a header, the 1 of "meter 1 kWh" is no amount. The 30 of "30MW" and the 1.5 of "1.5元/度" are."""
    before = match.string[: match.start()]
    if re.search(r"\d\.\d+$", before.rstrip() if match["money"] else before):
        return True
    if match["money"] or match["per"] or _is_energy(match):
        return False
    return before[-1:].isdigit() or bool(re.fullmatch(r"1[0,.]*0", match["multiple"] or ""))


def _is_of_a_figure(match: re.Match[str]) -> bool:
    """Whether a caption's unit is that of a number beside it, as in "限价1.5元/度" or "容量(kW) 5000"."""
    before, after = match.string[: match.start()], match.string[match.end() :]
    if re.search(rf"(?:{_UNIT_IS}[\d.,e]*|(?:(?<![a-z])x|[×*]) ?10+|(?<!\d)'000) ?$", before):
        return False
    # The 1000 of "1000kWh" is an amount, unless it stands where a multiplier would.
    amount = re.fullmatch(r"[\d,.]+", match["multiple"] or "") and not match["money"] and not match["per"]
    if amount and not re.search(r"(?:^|[(\[x×*']) ?$", before):
        return True
    return bool(_NUMBER_BEFORE.search(before) or _NUMBER_AFTER.match(after))


def _unit(match: re.Match[str], named: Quantity | None) -> Unit | None:
    if (multiple := _MULTIPLES.get(match["multiple"] or "")) is None or _is_scaled(match):
        return None
    size = multiple + _PREFIXES["k" if "度" in match[0] else match["prefix"] or match["hanzi"] or ""]
    spelling = _spelling(match)
    if match["money"]:
        currency, exponent = _MONEY[match["money"]]
        return Unit("price", exponent - size, currency, spelling) if _is_energy(match) else None
    if named == "price":
        before = match.string[: match.start()].rstrip("([ ")
        # In "price (öre/kWh)" the money is not known, and in "price/kWh" it is not named.
        unknown_money = match["per"] and before and quantity_named(re.split(r"[ (\[]", before)[-1]) != "price"
        return (
            Unit("price", -size, spelling=f"per {spelling}")
            if _is_energy(match) and not unknown_money
            else None
        )
    if match["per"] and not named:  # but "用电量/kWh" is how Chinese tables state a unit
        return None
    return Unit("energy" if _is_energy(match) else "power", size, spelling=spelling)


def _is_scaled(match: re.Match[str]) -> bool:
    """Whether a multiplier stands outside the unit, where it would be dropped."""
    before = match.string[: match.start()]
    return bool(_MULTIPLIER_BEFORE.search(before) or _MULTIPLIER.search(_UNIT.sub(" u ", match.string)))


def _is_energy(match: re.Match[str]) -> bool:
    return bool(match["hours"]) or "度" in match[0]


def _spelling(match: re.Match[str]) -> str:
    """The unit as it is usually printed: `words` has taken its capitals."""
    prefix = (match["prefix"] or "").upper().replace("K", "k")
    measure = re.sub(r"[kmgt]? ?w", f"{prefix}W", match["measure"])
    if not (money := match["money"]):
        return measure
    return f"{money.upper() if money.upper() == _MONEY[money][0] else money}/{measure}"
