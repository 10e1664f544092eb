"""What an accounts table may call its columns and packages. The terms are learnt from the packages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from dualtier.documents.messages import translated
from dualtier.files.tables.values.headers import words
from dualtier.files.tables.values.units import Unit, is_unit, units_stated
from dualtier.scenario.packages import PACKAGES, MenuRules, PackageName
from dualtier.scenario.terms import Term

_PACKAGE = re.compile(
    r"(retail)?(package|product|plan|tariff)(type|name)?|(零售|签约)?套餐(类型|名称|类别|方案)?|计价方式"
)
_THE_REST = re.compile(r"(the|all)?(default|others?|rest)|(默认|其他|其它|其余)(用户|客户|套餐)?")

# Beside each one's own name, and its title in either language.
_OTHER_NAMES = {
    "fixed": "固定价 固定电价 固定 一口价",
    "time_of_use": "tou 分时 分时价格 峰谷 峰谷电价",
    "indexed": "现货加服务费",
    "linked": "固定加联动",
    "discount": "优惠幅度 降价 让利",
    "ratio": "spotratio spotshare 比例 现货比例 联动比例 分成比例",
    "floor": "floorprice pricefloor 保底 保底价格",
    "cap": "capprice pricecap 封顶 封顶价格",
    "fee": "servicefee 代理费 代理服务费",
    "price": "fixedprice contractprice retailprice 电价 价格 单价 "
    + " ".join(
        kind + price for kind in ("固定", "合同", "签约", "零售", "成交") for price in ("价", "价格", "电价")
    ),
}
_SMALL_CHANGE = ("分", "厘", "fen")  # which nobody quotes per MWh
_BANDS = [
    names.split()
    for names in (
        "sharppeak 尖峰 尖 尖段",
        "peak 高峰 峰 峰段",
        "flat 平段 平",
        "valley 低谷 谷 谷段",
        "deepvalley 深谷",
    )
]


@dataclass(frozen=True)
class Meaning:
    """What a column gives: a term, by its keys within a package's tariffs."""

    keys: tuple[str, ...]
    as_price: bool = False  # the price that customers see, in place of the discount

    @property
    def heading(self) -> str:
        return " ".join([*self.keys[1:], "price" if self.as_price else self.keys[0].removesuffix("s")])


def spelling(text: str) -> str:
    return re.sub(r"\W", "", words(text))


def names_package(heading: str) -> bool:
    return bool(_PACKAGE.fullmatch(spelling(heading)))


def names_the_rest(label: str) -> bool:
    return words(label) == "*" or bool(_THE_REST.fullmatch(spelling(label)))


@lru_cache  # a book has thousands of rows, and few packages
def package_named(text: str) -> PackageName | None:
    wanted = re.sub(r"(package|套餐)$", "", spelling(text))
    return next((name for name, each in PACKAGES.items() if wanted in _names(name, each.title)), None)


def meanings_of(term: Term) -> list[Meaning]:
    """A discount may also be given as the price that it leads to."""
    return [Meaning(term.path[1:]), *([Meaning(term.path[1:], as_price=True)] if term.sign < 0 else [])]


def term_headings(retail: MenuRules) -> dict[str, Meaning]:
    """By spelling. A band's own name counts before another band's synonym."""
    terms = [term for package in PACKAGES.values() for term in package(retail).terms()]
    return {
        heading: meaning
        for synonyms in (True, False)
        for term in terms
        for meaning in meanings_of(term)
        for heading in _headings(term, meaning, synonyms)
    }


def without_unit(text: str) -> tuple[list[str], Unit | None]:
    """The spellings of a heading's parts, which brackets and commas divide, and its unit of price."""
    parts, unit = [], None
    for part in re.split(r"[()\[\],【】]", words(text)):
        if part.strip() in _SMALL_CHANGE:
            part = f"{part}/kwh"
        start = next((start for start in range(len(part)) if is_unit(part[start:])), len(part))
        unit = unit or price_unit(part[start:])
        parts.append(spelling(part[:start]))
    return [part for part in parts if part], unit


def has_other_unit(heading: str) -> bool:
    """For a heading with no unit of price, such as "优惠(%)" or "服务费(元/月)"."""
    return bool(re.search(r"(?<!\d)[%‰]|[/每折角万]|\b(per|cents?|ct)\b", words(heading)))


def is_of_the_fixed_part(heading: str) -> bool:
    """A ratio is that of the spot price, so one of the fixed part would be read the wrong way round."""
    return bool(re.search(r"[(\[].*(固定|fixed)", words(heading)))


def price_unit(text: str) -> Unit | None:
    units = {unit for unit in units_stated(f"price {text}") if unit and unit.quantity == "price"}
    return units.pop() if len(units) == 1 else None


def _names(key: str, title: str = "") -> set[str]:
    return {*map(spelling, (key, title, translated(title, "zh"))), *_OTHER_NAMES.get(key, "").split()} - {""}


def _headings(term: Term, meaning: Meaning, synonyms: bool) -> Iterator[str]:
    key = term.path[1]
    names = _names("price") if meaning.as_price else _names(key.removesuffix("s"), term.title) | {key}
    if term.band is None:
        yield from names
        return
    own = spelling(term.band)
    bands = next((each for each in _BANDS if own in each), [own]) if synonyms else [own]
    for band, name in product(bands, {*names, "", "价"} if meaning.as_price else names):
        yield from (band + name, name + band)
