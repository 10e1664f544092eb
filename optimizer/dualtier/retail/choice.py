"""The choice models: how a class of customers divides itself among the packages."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import Field

from dualtier.documents.fields import PRICE, PURE, AtMostOne, Document, NonNegative, Number, Positive, about
from dualtier.shapes import Floats

if TYPE_CHECKING:
    from dualtier.retail.customers import Customers


@dataclass(frozen=True)
class Indicators:
    """What customers see in a package, each better when smaller. All are [packages, candidates, classes]."""

    average_price: Floats
    bill_cvar: Floats
    bad_day_price: Floats  # `bill_cvar` for each MWh
    load_shift: Floats  # ‖load − base load‖₂


@dataclass(frozen=True)
class Choice:
    """Utility and share are [packages, candidates, classes]."""

    utility: Floats
    share: Floats
    # How far utility falls short of each floor: the same shape, or [candidates, classes] for a whole class.
    shortfalls: dict[str, Floats]


class RelativeChoice(Document):
    """Packages are scored against each other, and nobody can leave the retailer."""

    model: Annotated[Literal["relative"], about("The kind of choice model.")]
    scale: Annotated[NonNegative, about("How sharply customers prefer the higher utility.", PURE)] = 1
    indifference: Annotated[
        Positive,
        about("The relative gap between packages below which customers hardly tell them apart.", PURE),
    ] = 1e-4
    min_utility: Annotated[
        AtMostOne, about("The utility, from 0 to 1, that every package must give every class.", PURE)
    ] = 0
    min_best_utility: Annotated[
        AtMostOne, about("The utility, from 0 to 1, that some package must give each class.", PURE)
    ] = 0

    def choose(self, seen: Indicators, customers: "Customers") -> Choice:
        """score = 1 − (B − min B) / max(max B − min B, indifference · ref);  share = softmax(scale · U)."""
        price_weight, risk_weight, comfort_weight = customers.weights.T
        catalog_price = customers.catalog_price
        utility = (
            price_weight * self._score(seen.average_price, catalog_price)
            + risk_weight * self._score(seen.bill_cvar, catalog_price * customers.base_energy)
            + comfort_weight * self._score(seen.load_shift, customers.base_norm)
        )
        best = utility.max(axis=0)
        appeal = np.exp(self.scale * (utility - best))
        shortfalls = {
            "min_utility": self.min_utility - utility,
            "min_best_utility": self.min_best_utility - best,
        }
        return Choice(utility, appeal / appeal.sum(axis=0), shortfalls)

    def _score(self, indicator: Floats, reference: Floats | float) -> Floats:
        above_best = indicator - indicator.min(axis=0)
        return np.asarray(1 - above_best / np.maximum(above_best.max(axis=0), self.indifference * reference))


class CompetitiveChoice(Document):
    """Packages are compared with a rival's flat price, and customers may leave for it."""

    model: Annotated[Literal["competitive"], about("The kind of choice model.")]
    rival_price: Annotated[Number, about("The rival's flat price.", PRICE)]
    price_scale: Annotated[
        Positive, about("The price gap that multiplies the odds of a choice by e, about 2.7.", PRICE)
    ]

    def choose(self, seen: Indicators, customers: "Customers") -> Choice:
        """U = (the rival's felt price − ours) / price_scale;  share = exp(U) / (1 + Σ exp(U))."""
        price_weight, risk_weight, comfort_weight = customers.weights.T
        discomfort = customers.catalog_price * seen.load_shift / customers.base_norm
        felt = (
            price_weight * seen.average_price + risk_weight * seen.bad_day_price + comfort_weight * discomfort
        )
        utility = ((price_weight + risk_weight) * self.rival_price - felt) / self.price_scale
        best = np.maximum(utility.max(axis=0), 0)  # taken out so that exp cannot overflow
        appeal = np.exp(utility - best)
        return Choice(utility, appeal / (np.exp(-best) + appeal.sum(axis=0)), {})


ChoiceModel = Annotated[RelativeChoice | CompetitiveChoice, Field(discriminator="model")]
