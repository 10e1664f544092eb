"""What an accounts table may call its columns and packages. The terms are learnt from the packages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from dualtier.documents.messages import translated
from dualtier.files.records.headings import spelling
from dualtier.files.tables.values.headers import words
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
BAND_NAMES = [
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


def names_package(heading: str) -> bool:
    return bool(_PACKAGE.fullmatch(spelling(heading)))


def names_the_rest(label: str) -> bool:
    return words(label) == "*" or bool(_THE_REST.fullmatch(spelling(label)))


@lru_cache  # a book has thousands of rows, and few packages
def package_named(text: str) -> PackageName | None:
    wanted = re.sub(r"(package|套餐)$", "", spelling(text))
    return next((name for name, each in PACKAGES.items() if wanted in _names(name, each.title)), None)


def names_of_band(band: str) -> list[str]:
    """The spellings of a usual band, such as peak and 高峰."""
    return next((each for each in BAND_NAMES if spelling(band) in each), [spelling(band)])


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


def is_of_the_fixed_part(heading: str) -> bool:
    """A ratio is that of the spot price, so one of the fixed part would be read the wrong way round."""
    return bool(re.search(r"[(\[].*(固定|fixed)", words(heading)))


def _names(key: str, title: str = "") -> set[str]:
    return {*map(spelling, (key, title, translated(title, "zh"))), *_OTHER_NAMES.get(key, "").split()} - {""}


def _headings(term: Term, meaning: Meaning, synonyms: bool) -> Iterator[str]:
    key = term.path[1]
    names = _names("price") if meaning.as_price else _names(key.removesuffix("s"), term.title) | {key}
    if term.band is None:
        yield from names
        return
    bands = names_of_band(term.band) if synonyms else [spelling(term.band)]
    for band, name in product(bands, {*names, "", "价"} if meaning.as_price else names):
        yield from (band + name, name + band)
