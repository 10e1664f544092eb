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


class FixedBounds(Document):
    """Limits for `fixed`."""

    discount: Annotated[PriceRange | None, about("In place of `retail.discount`.")] = None


class TimeOfUseBounds(Document):
    """Limits for `time_of_use`."""

    discounts: Annotated[dict[str, PriceRange], about("By band, in place of `retail.discount`.")] = {}


class SplitBounds(Document):
    """Limits for `split`."""

    ratio: Annotated[RatioRange | None, about("In place of `retail.split_ratio`.")] = None


class CappedBounds(SplitBounds):
    """Limits for `capped`."""

    floor: Annotated[PriceRange | None, about("In place of the catalog price less `retail.discount`.")] = None
    cap: Annotated[PriceRange | None, about("In place of the catalog price less `retail.discount`.")] = None


class IndexedBounds(Document):
    """Limits for `indexed`."""

    fee: Annotated[PriceRange | None, about("In place of `retail.fee`.")] = None


class Bounds(Document):
    """Limits for single tariffs, nested as tariffs are. min = max pins one that is already on sale."""

    fixed: Annotated[FixedBounds | None, about("For `fixed`.")] = None
    time_of_use: Annotated[TimeOfUseBounds | None, about("For `time_of_use`.")] = None
    split: Annotated[SplitBounds | None, about("For `split`.")] = None
    capped: Annotated[CappedBounds | None, about("For `capped`.")] = None
    indexed: Annotated[IndexedBounds | None, about("For `indexed`.")] = None
