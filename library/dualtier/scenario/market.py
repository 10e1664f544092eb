"""The buying side of a scenario: spot price history, contract offers and contracts already held."""

from statistics import mode
from typing import Annotated, Any, Literal

from pydantic import Field

from dualtier.documents.clock_ranges import periods_in, ranges_in
from dualtier.documents.fields import (
    ENERGY,
    FRACTION,
    PRICE,
    PURE,
    Date,
    Document,
    Name,
    NonEmpty,
    NonNegative,
    Number,
    OneOrSeries,
    OneOrTable,
    Share,
    ShareUpToTwo,
    about,
)

Tier = Literal["intra", "inter"]


class ContractOffer(Document):
    """A contract that may be bought, in any volume and shape within its limits."""

    name: Annotated[Name, about("Unique among the offers and held contracts.")]
    tier: Annotated[Tier, about("`intra` from inside the province, `inter` from another.")]
    base_price: Annotated[OneOrSeries[NonNegative], about("One price, or one for each period.", PRICE)]
    preference_curve: Annotated[
        list[NonNegative] | None,
        about("The shape that the generator prefers, by period. Scaled to sum to 1; flat if absent.", PURE),
    ] = None
    curve_sensitivity: Annotated[
        NonNegative, about("The part of the base price charged on each MWh off the preferred shape.", PURE)
    ] = 0
    fixed_shape: Annotated[
        bool,
        Field(strict=True),
        about("Volumes follow the preferred shape exactly. Only the total is chosen."),
    ] = False
    min_volume: Annotated[NonNegative, about("The least that must be bought in the day.", ENERGY)] = 0
    max_volume: Annotated[
        NonNegative | None, about("The most that can be bought in the day. No limit if absent.", ENERGY)
    ] = None
    hours: Annotated[
        Name | None,
        about("It delivers only then, in a fixed shape, such as 17:00-22:00. All day if absent."),
    ] = None
    transmission_price: Annotated[Number, about("`inter` only: the charge for the line.", PRICE)] = 0
    transmission_share: Annotated[Share, about("`inter` only: the retailer's part of it.", FRACTION)] = 1
    congestion_price: Annotated[
        OneOrTable[Number], about("`inter` only: one congestion charge, or [days][periods].", PRICE)
    ] = 0.0
    congestion_share: Annotated[Share, about("`inter` only: the retailer's part of it.", FRACTION)] = 1

    @property
    def has_fixed_shape(self) -> bool:
        return self.fixed_shape or self.hours is not None

    def shape(self, periods: int) -> list[float]:
        """The preferred shape within its hours, not scaled. Raises `InvalidInput` for hours that are none."""
        curve = self.preference_curve or [1.0] * periods
        if self.hours is None:
            return curve
        within = {period for text in ranges_in(self.hours) for period in periods_in(text, periods, "/hours")}
        return [weight if period in within else 0.0 for period, weight in enumerate(curve)]


class HeldContract(Document):
    """A contract that is already signed."""

    name: Annotated[Name, about("Unique among the offers and held contracts.")]
    volume: Annotated[
        OneOrSeries[NonNegative],
        about("What it delivers in each period: one number for all, or one for each.", ENERGY),
    ]
    price: Annotated[OneOrSeries[Number], about("One price, or one for each period.", PRICE)]


class Market(Document):
    """Where power can be bought, and at what prices."""

    intra_spot_price: Annotated[
        NonEmpty[NonEmpty[Number]],
        about("The province's spot prices, [days][periods]. Sets the number of days and periods.", PRICE),
    ]
    inter_spot_price: Annotated[
        list[list[Number]] | None,
        about("Inter-provincial spot prices, [days][periods]. Absent if that market is out of reach.", PRICE),
    ] = None
    dates: Annotated[list[Date] | None, about("The date of each price day.")] = None
    probabilities: Annotated[
        list[Share] | None, about("The weight of each price day; they sum to 1. Equal if absent.", FRACTION)
    ] = None
    inter_fill_ratio: Annotated[
        OneOrTable[Share],
        about("The part of an inter-provincial bid that clears: one number, or [days][periods].", FRACTION),
    ] = 1.0
    inter_spot_strategy: Annotated[
        Literal["per_period", "joint"],
        about(
            "How the inter-provincial share is chosen. `per_period` minimises the CVaR of each period's "
            "price. `joint` chooses it with everything else, for the best objective."
        ),
    ] = "per_period"
    inter_spot_share: Annotated[
        list[Share] | None,
        about("The part of each period's open position to bid across provinces. Chosen if absent.", FRACTION),
    ] = None
    max_contract_share: Annotated[
        ShareUpToTwo,
        about(
            "The cap on held and new contracts, as a share of each period's demand. "
            "It may be above 1 only where there is no `inter_spot_price`.",
            FRACTION,
        ),
    ] = 1
    min_contract_share: Annotated[
        Share, about("The least cover by held and new contracts, as a share of the day's demand.", FRACTION)
    ] = 0
    contracts: Annotated[list[ContractOffer], about("The contracts on offer.")] = []
    held_contracts: Annotated[list[HeldContract], about("The contracts already signed.")] = []

    def on_days(self, days: slice) -> "Market":
        """With only these price days. Their probabilities keep their proportions, but no longer sum to 1."""

        def cut(owner: Document, *fields: str) -> dict[str, Any]:
            return {
                field: value[days] for field, value in owner if field in fields and isinstance(value, list)
            }

        by_day = cut(
            self, "intra_spot_price", "inter_spot_price", "dates", "probabilities", "inter_fill_ratio"
        )
        offers = [offer.model_copy(update=cut(offer, "congestion_price")) for offer in self.contracts]
        return self.model_copy(update={**by_day, "contracts": offers})

    @property
    def chooses_share_jointly(self) -> bool:
        return (
            self.inter_spot_strategy == "joint" and bool(self.inter_spot_price) and not self.inter_spot_share
        )

    @property
    def days(self) -> int:
        return len(self.intra_spot_price)

    @property
    def periods(self) -> int:
        """The length of most days, so that one ragged day is blamed rather than all the others."""
        return mode(map(len, self.intra_spot_price))
