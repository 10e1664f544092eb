"""The settings of the two models of how customers choose a package."""

from typing import Annotated, Literal

from pydantic import Field

from dualtier.documents.fields import (
    FRACTION,
    PRICE,
    PURE,
    AtMostOne,
    Document,
    NonNegative,
    Number,
    Positive,
    ShareBelowOne,
    about,
)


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


class CompetitiveChoice(Document):
    """Packages are compared with a rival's offer, and customers may leave for it."""

    model: Annotated[Literal["competitive"], about("The kind of choice model.")]
    rival_price: Annotated[
        Number | None, about("The rival's flat price. Give this, `rival_fee` or both.", PRICE)
    ] = None
    rival_fee: Annotated[Number | None, about("The rival sells at the spot price plus this fee.", PRICE)] = (
        None
    )
    price_scale: Annotated[
        Positive, about("The price gap that multiplies the odds of a choice by e, about 2.7.", PRICE)
    ]
    overlap: Annotated[
        ShareBelowOne,
        about("How alike our packages are to a customer. Near 1, a second copy wins nobody.", FRACTION),
    ] = 0
    retention: Annotated[
        float,
        Field(strict=True, gt=0, lt=1),
        about("The part of the load that stays when one of our packages just matches the rival.", FRACTION),
    ] = 0.5


ChoiceModel = Annotated[RelativeChoice | CompetitiveChoice, Field(discriminator="model")]
