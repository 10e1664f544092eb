"""What makes tariffs fit to publish: the limits on each, and the grid that they lie on."""

from typing import Annotated

from dualtier.documents.fields import FRACTION, PRICE, Document, Number, Positive, PositiveShare, Share, about


class PriceRange(Document):
    """The limits of a tariff that is a price."""

    min: Annotated[Number, about("The lowest allowed.", PRICE)]
    max: Annotated[Number, about("The highest allowed.", PRICE)]


class RatioRange(Document):
    """The limits of a tariff that is a ratio."""

    min: Annotated[Share, about("The lowest allowed.", FRACTION)]
    max: Annotated[Share, about("The highest allowed.", FRACTION)]


class Steps(Document):
    """Every tariff is a whole multiple of its step, and its limits round inward."""

    price: Annotated[
        Positive | None, about("For discounts, floors, caps and fees. Any value will do if absent.", PRICE)
    ] = None
    ratio: Annotated[PositiveShare | None, about("For ratios. Any value will do if absent.", FRACTION)] = None
