"""When a trade delivers, in words: its hours, such as 18:00-22:00 or 高峰, and its days, such as 工作日."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dualtier.book.calendar import days_between
from dualtier.book.schema import Book
from dualtier.book.trade_cells import DAY_LABELS
from dualtier.book.trades import Profile
from dualtier.documents.clock_ranges import periods_in, ranges_in
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _, listed
from dualtier.documents.shapes import Periods
from dualtier.files.book.formulas import read_list
from dualtier.files.customers.vocabulary import names_of_band
from dualtier.files.records.headings import spelling
from dualtier.files.tables.values.cells import text_of

MEASURES = ("energy", "daily_energy", "power")  # the ways to give a volume

_ALL_DAY = re.compile("全天|全日|全时段|一条直线|直线|平均|基荷|24(小时|h|hours)|all(day|hours)?|base(load)?")
_DAYS = {
    "workday": "工作日|work(ing)?days?|weekdays?",
    "saturday": "周六|星期六|saturdays?|周末|双休日|weekends?|非工作日|休息日",
    "sunday": "周日|星期[日天]|sundays?|周末|双休日|weekends?|非工作日|休息日",
    "holiday": "(法定)?节假日|holidays?|非工作日|休息日",
}
_EVERY_DAY = "每[天日]|全部|所有|自然日|日历日|all(days)?|everyday|daily"


def band_shape(name: str, bands: Sequence[str]) -> Periods | None:
    """1 in its periods. A band's own name counts before another's synonym."""
    for spellings in ([spelling(name)], names_of_band(re.sub("时段$", "", name))):
        if any(within := [band == name if name in bands else spelling(band) in spellings for band in bands]):
            return np.array(within, dtype=float)
    return None


def read_hours(text: str, bands: Sequence[str], periods: int) -> list[float] | None:
    """A trade's shape. Raises `ValueError`, with a message."""
    if (text := text_of(text)).startswith("["):
        return [*read_list(text, periods).tolist()]
    if not text or (_ALL_DAY.fullmatch(spelling(text)) and band_shape(text, bands) is None):
        return None
    shape = np.zeros(periods)
    for part in map(
        str, ranges_in(re.sub("[+和及]", ",", text) if band_shape(text, bands) is None else text)
    ):
        if (band := band_shape(part, bands)) is not None:
            shape[band > 0] = 1
        elif not re.search(r"\d", part):
            detail = _(
                "{hours} is none of the book's bands ({bands}). Add it to them, or write the hours, as "
                "18:00-22:00.",
                hours=quoted(part),
                bands=listed(dict.fromkeys(bands)) if bands else "—",
            )
            raise ValueError(detail)
        else:
            try:
                shape[periods_in(part, periods, "")] = 1
            except InvalidInput as error:
                raise ValueError(error.faults[0].detail) from None
    return [*shape.tolist()]


def read_days(text: str) -> dict[str, float]:
    """A trade's `day_weights`. A type of day that is not named has none. Raises `ValueError`."""
    if not text or re.fullmatch(_EVERY_DAY, spelling(text)):
        return {}
    weights = dict.fromkeys(_DAYS, 0.0)
    for part in re.split("[,;、+和及]", text_of(text)):
        name, weight = re.fullmatch(r"(.*?)[ :=]*(\d+\.?\d*(?:e-?\d+)?)?", part.strip(), re.DOTALL).groups()  # type: ignore[union-attr]
        if not (kinds := [kind for kind, words in _DAYS.items() if re.fullmatch(words, spelling(name))]):
            detail = _(
                "{text} is not known. Choose one of: {choices}.",
                text=quoted(name),
                choices=listed(DAY_LABELS.values()),
            )
            raise ValueError(detail)
        weights |= dict.fromkeys(kinds, float(weight or 1))
    return {kind: weight for kind, weight in weights.items() if weight != 1}


def total_energy(volumes: Mapping[str, float], profile: Profile, book: Book) -> float:
    """From any of `MEASURES`. A day's energy is that of a day of weight 1, and power that of the top hour."""
    days = profile.weights(days_between(*profile.span), book.day_types).sum()
    hours = 24 * np.mean(profile.shape) / max(profile.shape) if profile.shape else 24
    factors: dict[str, Any] = dict(zip(MEASURES, (1, days, days * hours), strict=True))
    first, *others = (float(volumes[each] * factors[each]) for each in MEASURES if each in volumes)
    for other in others:
        if not np.isclose(other, first, rtol=0.005):
            detail = _(
                "Its volumes disagree: one comes to {first:,.1f} MWh in all, and another to {other:,.1f}. "
                "Keep the one that is right.",
                first=first,
                other=other,
            )
            raise ValueError(detail)
    return first if "energy" in volumes else round(first, 9)
