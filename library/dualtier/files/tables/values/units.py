"""Units as people spell them, and what they are in MWh, MW or currency/MWh."""

import re
from dataclasses import dataclass, field

from dualtier.documents.messages import _
from dualtier.files.tables.schema import Quantity
from dualtier.files.tables.values.currencies import ANY_MONEY, MONEY, UNNAMED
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
_UNIT = re.compile(
    rf"(?:(?P<money>{ANY_MONEY}) ?(?:/|per|每)? ?\(?|(?P<per>/|(?<![a-z])per|每) ?\(?)?"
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


@dataclass(frozen=True)
class Unit:
    quantity: Quantity | None
    exponent: int  # values × 10^exponent are in MWh, MW or currency/MWh
    currency: str = UNNAMED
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
    return set(units_in(header, quantity_named(header)))


def units_stated(caption: str) -> set[Unit | None]:
    return set(units_in_caption(caption, None))


def same_kind(one: Quantity | None, other: Quantity | None) -> bool:
    """Power serves as energy. Nothing serves as a price."""
    return (one == "price") == (other == "price")


def is_a_bare_multiplier(caption: str) -> bool:
    """As "单位：万" and "in thousands" are."""
    text = words(caption)
    bare = re.search(rf"{_UNIT_IS}[十百千万萬亿億]+(?!\w)|\bin (?:thousand|million)s\W*$", text)
    return bool(bare) and not _UNIT.search(text)


def has_unknown_unit(header: str) -> bool:
    """For a header in which no known unit is found."""
    unknown = r"(?<![a-z])(?:[km]va?rh?|[km]vah?|[gm]j|cents?|ct)(?![a-z])|[(\[][^()]*[万亿分%/]"
    return bool(re.search(unknown, words(header)) or _MULTIPLIER.search(words(header)))


def units_in(text: str, named: Quantity | None) -> list[Unit | None]:
    """None stands for something like a unit whose size is not known."""
    # The "30MW" of a plant is part of its name.
    return [_unit(match, named) for match in _UNIT.finditer(words(text)) if not _is_a_size(match)]


def units_in_caption(text: str, named: Quantity | None) -> list[Unit | None]:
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
        currency, exponent = MONEY[match["money"]]
        return Unit("price", exponent - size, currency, spelling) if _is_energy(match) else None
    if named == "price":
        before = match.string[: match.start()].rstrip("([ ")
        # In "price (öre/kWh)" the money is not known, and in "price/kWh" it is not named.
        unknown_money = match["per"] and before and quantity_named(re.split(r"[ (\[]", before)[-1]) != "price"
        return (
            Unit("price", -size, spelling=_("per {unit}", unit=spelling))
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
    return f"{money.upper() if money.upper() == MONEY[money][0] else money}/{measure}"
