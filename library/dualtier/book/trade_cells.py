"""A trade as a row of the trades table, which files are read from and advice is written in."""

from collections.abc import Mapping, Sequence
from typing import Any

from dualtier.book.calendar import DAY_TYPES, DayType
from dualtier.book.trades import Trade
from dualtier.documents.display import spans
from dualtier.documents.messages import Language, _, currency_name, translated

HEADINGS = {
    "name": _("Trade name"),
    "side": _("Buy or sell"),
    "start": _("Start date"),
    "end": _("End date"),
    "hours": _("Hours"),
    "energy": _("Total volume"),
    "price": _("Price"),
    "group": _("Group"),
    "day_weights": _("Types of day"),
}
SIDES = {"buy": _("Buy"), "sell": _("Sell")}
DAY_LABELS: dict[Any, str] = dict(
    zip(DAY_TYPES, (_("Workday"), _("Saturday"), _("Sunday"), _("Holiday")), strict=True)
)


def trade_rows(trades: Mapping[str, Trade], language: Language, currency: str = "CNY") -> list[list[Any]]:
    """The headings, and a row for each trade, none of which may have a volume or a price by date."""
    units = {"energy": _("MWh"), "price": _("{currency}/MWh", currency=currency_name(currency))}
    headings = (
        _("{label} ({unit})", label=title, unit=units[key]) if key in units else title
        for key, title in HEADINGS.items()
    )
    rows = (
        {
            "name": name,
            "side": side_text(trade.energy or 0, language),
            "start": trade.start,
            "end": trade.end,
            "hours": hours_text(trade.shape, language),
            "energy": abs(trade.energy or 0.0),
            "price": list_text(trade.price) if isinstance(trade.price, list) else trade.price,
            "group": trade.group or "",
            "day_weights": days_text(trade.day_weights, language),
        }
        for name, trade in trades.items()
    )
    return [
        [translated(each, language) for each in headings],
        *([row[key] for key in HEADINGS] for row in rows),
    ]


def side_text(energy: float, language: Language) -> str:
    return translated(SIDES["sell" if energy < 0 else "buy"], language)


def hours_text(shape: Sequence[float] | None, language: Language) -> str:
    if not shape:
        return translated(_("All day"), language)
    if len(set(shape) - {0}) == 1:
        return ", ".join(spans([weight > 0 for weight in shape])).replace("–", "-")
    return list_text(shape)


def days_text(weights: Mapping[DayType, float], language: Language) -> str:
    named = {translated(label, language): weights.get(kind, 1) for kind, label in DAY_LABELS.items()}
    texts = (
        name if weight == 1 else f"{name} {_exactly(weight)}" for name, weight in named.items() if weight
    )
    return ", ".join(texts) if weights else ""


def list_text(numbers: Sequence[float]) -> str:
    """With no commas, which would divide it when it is pasted."""
    return f"[{' '.join(map(_exactly, numbers))}]"


def _exactly(number: float) -> str:
    return str(number).removesuffix(".0")
