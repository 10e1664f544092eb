"""A heading's words, and its unit."""

import re
from functools import lru_cache

from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.headers import words
from dualtier.files.tables.values.units import Unit, is_unit, units_stated

_OF = "(交割|执行|合同|合约|供电|代理|服务|有效|delivery|valid|contract)?"
START = rf"{_OF}(开始|起始|生效|起)(日期?|时间|月份?)?|{_OF}(start|from|begin)(date|day|month)?|firstday"
END = rf"{_OF}(结束|截止|终止|到期|失效|止)(日期?|时间|月份?)?|{_OF}(end|to|until)(date|day|month)?|lastday"
START_TO_END = rf"{_OF}(期限?|期间|周期|起止(日期|时间)?)|起止(日期|时间)|dates|delivery(period)?"

_SMALL_CHANGE = ("分", "厘", "fen")  # which nobody quotes per MWh


def spelling(text: str) -> str:
    return re.sub(r"\W", "", words(text))


def is_spelt(heading: str, pattern: str) -> bool:
    """With what it has in brackets, or without."""
    parts = without_unit(heading)[0]
    return any(re.fullmatch(pattern, each) for each in ("".join(parts), *parts[:1]))


@lru_cache(maxsize=4096)
def without_unit(text: str) -> tuple[list[str], Unit | None]:
    """The spellings of a heading's parts, which brackets and commas divide, and its unit of price."""
    parts, unit = [], None
    for part in re.split(r"[()\[\],【】]", words(text)):
        if part.strip() in _SMALL_CHANGE:
            part = f"{part}/kwh"
        starts = (at for at in range(len(part)) if is_unit(part[at:]) and (part[at:] != "度" or not at))
        start = next(starts, len(part))  # 度 alone ends words such as 优惠幅度
        unit = unit or price_unit(part[start:])
        parts.append(spelling(part[:start]))
    return [part for part in parts if part], unit


def has_other_unit(heading: str) -> bool:
    """For a heading with no unit of price, such as "优惠(%)" or "服务费(元/月)"."""
    return bool(re.search(r"(?<!\d)[%‰]|[/每折角万]|\b(per|cents?|ct)\b", words(heading)))


def with_own_unit(cell: Cell) -> tuple[Cell, str]:
    """The 0.38 and the 元/度 of "0.38元/度". The unit is blank if the cell has none."""
    text = text_of(cell) if isinstance(cell, str) else ""
    start = next((at for at in range(1, len(text)) if not text[at].isdigit() and is_unit(text[at:])), None)
    return (text[:start], text[start:]) if start else (cell, "")


@lru_cache(maxsize=4096)
def price_unit(text: str) -> Unit | None:
    units = {unit for unit in units_stated(f"price {text}") if unit and unit.quantity == "price"}
    return units.pop() if len(units) == 1 else None
