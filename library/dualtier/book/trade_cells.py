"""A trade as a row of the trades table, which files are read from and advice is written in."""

from collections.abc import Mapping, Sequence
from typing import Any

from dualtier.book.calendar import DAY_TYPES, DayType
from dualtier.documents.display import spans
from dualtier.documents.messages import Language, _, translated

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


def side_text(energy: float, language: Language) -> str:
    return translated(SIDES["sell" if energy < 0 else "buy"], language)


def hours_text(shape: Sequence[float] | None, language: Language) -> str:
    if not shape:
        return translated(_("All day"), language)
    if len(set(shape) - {0}) == 1:
        return ", ".join(spans([weight > 0 for weight in shape])).replace("–", "-")
    return f"[{', '.join(map(_exactly, shape))}]"


def days_text(weights: Mapping[DayType, float], language: Language) -> str:
    named = {translated(label, language): weights.get(kind, 1) for kind, label in DAY_LABELS.items()}
    texts = (
        name if weight == 1 else f"{name} {_exactly(weight)}" for name, weight in named.items() if weight
    )
    return ", ".join(texts) if weights else ""


def _exactly(number: float) -> str:
    return str(number).removesuffix(".0")
