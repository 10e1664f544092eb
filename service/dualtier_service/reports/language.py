"""Wording in the reader's language. The English text is the key to its translation, in `assets/zh.json`."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

Language = Literal["en", "zh"]

# The words for the model's names.
_TERMS = {
    "fixed": "Fixed price",
    "time_of_use": "Time of use",
    "split": "Spot split",
    "capped": "Floor and cap",
    "indexed": "Spot plus fee",
    "discount": "Discount",
    "discounts": "Discount",
    "ratio": "Weight of the spot price",
    "floor": "Floor",
    "cap": "Cap",
    "fee": "Fee",
    "intra": "Intra-provincial contract",
    "inter": "Inter-provincial contract",
    "plan": "The plan",
    "all_spot": "All on spot",
    "cheapest_contract": "Cheapest contract",
    "risk_neutral": "Risk-neutral plan",
}
_RULES = {
    "band_order": "Order of the bands",
    "bounds": "Bounds on a tariff",
    "discount": "Range of discounts",
    "fee": "Range of the fee",
    "floor_above_cap": "Floor at or below the cap",
    "max_contract_share": "Contract cap",
    "max_volume": "Most on offer",
    "min_best_utility": "Utility of the best package",
    "min_contract_share": "Least contract cover",
    "min_utility": "Utility of every package",
    "min_volume": "Least to be bought",
    "positive_load": "Some load on every package",
    "split_ratio": "Range of the spot price's weight",
    "steps": "Steps of the tariffs",
}


@cache
def chinese() -> dict[str, str]:
    words: dict[str, str] = json.loads((files(__package__) / "assets" / "zh.json").read_bytes())
    return words


@dataclass(frozen=True)
class Speaker:
    language: Language

    def __call__(self, text: str, **values: object) -> str:
        """A missing translation is an error, so that tests find it."""
        return (chinese()[text] if self.language == "zh" else text).format(**values)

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
