"""What the words of a header say about its column, in English, Chinese and German."""

import re
from collections.abc import Sequence

from dualtier.documents.wording import quoted
from dualtier.files.tables.schema import Labelling, Quantity, refusal, some_of
from dualtier.files.tables.values.cells import text_of


def _vocabulary(whole_words: str, anywhere: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{whole_words.replace(' ', '|')})(?![a-z])|{anywhere.replace(' ', '|')}")


_QUANTITIES: list[tuple[Quantity, re.Pattern[str]]] = [
    ("price", _vocabulary("lmp mcp smp rrp tariff spread", "price preis 价 價")),
    ("energy", _vocabulary("energy consumption usage volume", "verbrauch 电量 電量 电能")),
    ("power", _vocabulary("power", "leistung 功率 出力")),
    ("energy", _vocabulary("load demand", "负荷 負荷 用电")),
]
_MARKET = re.compile(r"day ?ahead|real ?time|intra ?day")
_TIME = _vocabulary(
    "day tag hour hr he stunde period interval slot mtu ds dt ts von bis",
    "date time datum zeit 日期 时间 時間 时刻 时段 时点 小时 点位 点数 交易日 运行日 ^时$ ^点$",
)
_PART_OF_HOUR = _vocabulary("quarter qtr qh subinterval", "viertelstunde 刻钟 ^刻$")
_BOOKKEEPING = _vocabulary(
    "id no nr index count code year month week weekday minutes? version unnamed",
    "序号 编号 户号 表号 代码 台数 户数 倍率 星期 ^年份?$ ^月份?$ ^日$ ^#$",
)
_NOT_DELIVERY = _vocabulary("utc gmt", "updat creat publish modif export availab 更新 创建 发布 导出 入库")
_LABELLINGS: dict[Labelling, re.Pattern[str]] = {
    "start": _vocabulary("start starting begin beginning from von", "beginn 开始 起始"),
    "end": _vocabulary("end ending ended he bis ende", "结束 截止"),
}
_REGISTER = _vocabulary(
    "register cumulative cumulated", "zählerstand 示值 示数 表码 表底 底度 读数 累计 累积"
)
_UNIT = _vocabulary("units? uom", "einheit 单位")
_DAY_AHEAD = _vocabulary("da dam", "day.?ahead 日前")
_TOTAL = re.compile(
    r"((grand |sub ?)?totals?|sum|summe|gesamt|average|avg|mean|max|min"
    r"|.?[合总小]计|.?(平均|均值|最[大小高低]).?)\W*"
)


def words(header: str) -> str:
    """In lower case, with the words of dayAheadPrice and day_ahead_price apart."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_-]", " ", text_of(header))
    return " ".join(spaced.casefold().split())


def quantity_named(header: str) -> Quantity | None:
    return next((quantity for quantity, pattern in _QUANTITIES if pattern.search(words(header))), None)


def labelling_named(header: str) -> Labelling | None:
    named = [labelling for labelling, pattern in _LABELLINGS.items() if pattern.search(words(header))]
    return named[0] if len(named) == 1 else None


def names_time(header: str) -> bool:
    return bool(_TIME.search(_MARKET.sub("", words(header)))) and not quantity_named(header)


def names_part_of_hour(header: str) -> bool:
    return bool(_PART_OF_HOUR.search(words(header))) and not quantity_named(header)


def names_bookkeeping(header: str) -> bool:
    return bool(_BOOKKEEPING.search(words(header))) and not quantity_named(header)


def names_other_clock(header: str) -> bool:
    """Whether its times are not those of local delivery."""
    return bool(_NOT_DELIVERY.search(words(header)))


def names_day_ahead(header: str) -> bool:
    return bool(_DAY_AHEAD.search(words(header)))


def names_register(header: str) -> bool:
    return bool(_REGISTER.search(words(header)))


def names_unit(header: str) -> bool:
    return bool(_UNIT.search(words(header)))


def names_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(words(label)))


def find_name(typed: str, names: Sequence[str], option: str, what: str) -> int:
    """The index of the name that the user means: all of it, all but its unit, or a part that no other has."""
    wanted, spellings = words(typed).rstrip("…."), [words(name).rstrip("….") for name in names]
    for found in (
        [index for index, name in enumerate(names) if name == typed],
        [index for index, name in enumerate(spellings) if name == wanted],
        [index for index, name in enumerate(spellings) if re.split(r" ?[(\[]", name)[0] == wanted],
        [index for index, name in enumerate(spellings) if wanted.replace(" ", "") in name.replace(" ", "")],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            matches = listed([names[index] for index in found])
            raise refusal(option, f"{quoted(typed)} fits more than one {what}: {matches}. Give one in full.")
    raise refusal(option, f"There is no {what} {quoted(typed)}. The file has {listed(names) or 'none'}.")


def listed(names: Sequence[str]) -> str:
    return some_of(map(quoted, names), 40)
