"""Wording in the reader's language. The English text is the key to its translation in the catalogue."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from dualtier.documents.messages import Language, Message, _, catalogue, translated

# The words for the model's names.
_TERMS = {
    "fixed": _("Fixed price"),
    "time_of_use": _("Time of use"),
    "split": _("Spot split"),
    "capped": _("Floor and cap"),
    "indexed": _("Spot plus fee"),
    "linked": _("Fixed and spot, linked"),
    "full_cover": _("Full cover"),
    "discount": _("Discount"),
    "discounts": _("Discount"),
    "ratio": _("Weight of the spot price"),
    "floor": _("Floor"),
    "cap": _("Cap"),
    "fee": _("Fee"),
    "intra": _("Intra-provincial contract"),
    "inter": _("Inter-provincial contract"),
    "plan": _("The plan"),
    "all_spot": _("All on spot"),
    "cheapest_contract": _("Cheapest contract"),
    "risk_neutral": _("Risk-neutral plan"),
}
_RULES = {
    "band_order": _("Order of the bands"),
    "bounds": _("Bounds on a tariff"),
    "discount": _("Range of discounts"),
    "fee": _("Range of the fee"),
    "floor_above_cap": _("Floor at or below the cap"),
    "fixed_shape": _("Fixed shape"),
    "max_contract_share": _("Contract cap"),
    "max_volume": _("Most on offer"),
    "min_best_utility": _("Utility of the best package"),
    "min_contract_share": _("Least contract cover"),
    "min_utility": _("Utility of every package"),
    "min_volume": _("Least to be bought"),
    "positive_load": _("Some load on every package"),
    "split_ratio": _("Range of the spot price's weight"),
    "steps": _("Steps of the tariffs"),
}


@cache
def chinese() -> dict[str, str]:
    words: dict[str, str] = json.loads((files(__package__) / "assets" / "zh.json").read_bytes())
    return words | catalogue("zh")


@dataclass(frozen=True)
class Speaker:
    language: Language

    def __call__(self, text: str, **values: object) -> str:
        """Of a template and its values, or of a finished `Message`."""
        return translated(text if isinstance(text, Message) else _(text, **values), self.language)

    def term(self, name: str) -> str:
        return self(_TERMS[name])

    def rule(self, constraint: str) -> str:
        return self(_RULES[constraint])

    def gloss(self, kind: str, name: str) -> str | None:
        """In Chinese, the usual words for a code, a band or a shock, if it has any."""
        return chinese().get(f"{kind}:{name}") if self.language == "zh" else None

    def band(self, name: str) -> str:
        return self.gloss("band", name) or name

    def listed(self, items: list[str]) -> str:
        return self(", ").join(items)
