"""Money as people write it: any ISO 4217 code, the usual signs and names, and their small change."""

import re

from babel.numbers import list_currencies

UNNAMED = "currency"

# The currency, and the power of ten by which the spelling differs from it.
_SPELLINGS = {
    spelling: (currency, exponent)
    for currency, exponent, spellings in (
        ("CNY", 0, "rmb yuan 元 ¥ cn¥ 人民币"),
        ("CNY", 4, "万元"),
        ("CNY", -1, "角"),
        ("CNY", -2, "分 fen"),
        ("CNY", -3, "厘"),
        ("EUR", 0, "euro euros € 欧元"),
        ("EUR", -2, "ct eurocent €ct €c c€ ct€ 欧分"),
        ("USD", 0, "$ us$ $us 美元"),
        ("USD", -2, "美分"),
        ("GBP", 0, "£ 英镑"),
        ("GBP", -2, "p pence"),
        ("AUD", 0, "a$ au$ $a 澳元"),
        ("BRL", 0, "r$"),
        ("CAD", 0, "c$ ca$ can$ 加元"),
        ("CZK", 0, "kč"),
        ("HKD", 0, "hk$ 港元 港币"),
        ("HUF", 0, "ft"),
        ("ILS", 0, "₪"),
        ("INR", 0, "₹ rs rs."),
        ("JPY", 0, "yen 円 jp¥ 日元"),
        ("KRW", 0, "won ₩ 원 韩元"),
        ("MXN", 0, "mx$ mex$"),
        ("MYR", 0, "rm"),
        ("NGN", 0, "₦"),
        ("NZD", 0, "nz$"),
        ("PHP", 0, "₱"),
        ("PLN", 0, "zł"),
        ("RON", 0, "lei"),
        ("RUB", 0, "₽ руб руб. 卢布"),
        ("SGD", 0, "s$ sg$ 新元 新加坡元"),
        ("THB", 0, "฿ baht"),
        ("TRY", 0, "₺ tl"),
        ("TWD", 0, "nt$ ntd 新台币 新台幣 新臺幣"),
        ("UAH", 0, "₴ грн"),
        ("VND", 0, "₫"),
        (UNNAMED, 0, "currency kr kr."),
        (UNNAMED, -2, "c cent cents ¢"),
    )
    for spelling in spellings.split()
}
_CODES = {code.lower(): (code, 0) for code in list_currencies()}
# Other codes may be words too, as ALL and TOP are, so they count only before a "per" or in capitals.
_NEVER_WORDS = "aud brl cad chf cny czk dkk eur gbp hkd huf inr jpy krw mxn nok nzd pln sek sgd twd usd zar"
_UNMISTAKABLE = [*_SPELLINGS, *_NEVER_WORDS.split()]

MONEY = _CODES | _SPELLINGS


def _any_of(spellings: list[str]) -> str:
    """An unknown dollar such as Z$, or a multiple such as k€, is not taken for its last sign."""
    longest_first = sorted(spellings, key=len, reverse=True)
    words = [each for each in longest_first if each[0].isalpha() and not each[0].isascii()]
    others = [each for each in longest_first if each not in words]
    return f"(?<![a-z])(?:{'|'.join(map(re.escape, others))})|{'|'.join(map(re.escape, words))}"


ANY_MONEY = f"{_any_of(_UNMISTAKABLE)}|(?<![a-z])(?=[a-z]{{3}} ?(?:/|per))(?:{'|'.join(sorted(_CODES))})"
_WHOLE_UNITS = [name for name in _UNMISTAKABLE if MONEY[name][1] == 0 and name != UNNAMED]
# What may stand beside the number in a cell.
SIGN = re.compile(rf"\s*({_any_of(_WHOLE_UNITS)})(?![a-z])\s*", re.IGNORECASE)


def currency_named(text: str) -> str | None:
    """In a text that gives no unit, such as "Price (PEN)"."""
    codes = (code for code in re.findall(r"(?:^|[(\[])([A-Z]{3})(?:$|[)\]])", text) if code.lower() in _CODES)
    signs = (MONEY[sign.lower()][0] for sign in SIGN.findall(text) if sign.lower() in MONEY)
    return next(signs, None) or next(codes, None)
