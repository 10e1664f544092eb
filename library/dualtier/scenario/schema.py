"""The scenario: its selling side, its attitude to risk, and the whole."""

from statistics import fmean
from typing import Annotated, Any

from pydantic import Field, model_validator

from dualtier.documents.fields import (
    ENERGY,
    FRACTION,
    PRICE,
    PURE,
    Document,
    Name,
    NonEmpty,
    NonNegative,
    Number,
    OneOrTable,
    Share,
    ShareBelowOne,
    about,
)
from dualtier.optimization.risk import Measure
from dualtier.scenario.arrays import plain_scenario
from dualtier.scenario.choice import ChoiceModel, RelativeChoice
from dualtier.scenario.market import Market
from dualtier.scenario.month import Month
from dualtier.scenario.packages import MenuRules
from dualtier.scenario.subsidy import Subsidy

RECENT_DAYS = 14


class Retail(MenuRules):
    """The packages on sale, the limits of their tariffs, and how customers choose among them."""

    choice: Annotated[ChoiceModel, about("How customers choose. `relative`, if absent.")] = RelativeChoice(
        model="relative"
    )
    current_fee: Annotated[
        Number | None, about("The fee over spot that you charge today. A plan is shown beside it.", PRICE)
    ] = None
    current_price: Annotated[
        Number | None, about("The fixed price that you charge today. A plan is shown beside it.", PRICE)
    ] = None


class Weights(Document):
    """What a class of customers cares about. The three sum to 1."""

    price: Annotated[Share, about("The weight of the average price.", FRACTION)]
    risk: Annotated[Share, about("The weight of the bill on bad days.", FRACTION)]
    comfort: Annotated[Share, about("The weight of keeping the usual load.", FRACTION)]


class CustomerClass(Document):
    """Customers who behave alike."""

    name: Annotated[Name, about("Unique among the classes.")]
    base_load: Annotated[
        list[NonNegative] | None,
        about(
            "The load in each period at the catalog price. If absent, the history's last 14 days' mean.",
            ENERGY,
        ),
    ] = None
    load_history: Annotated[
        list[list[NonNegative]] | None,
        about("The metered load on the price days, [days][periods], oldest first. Needs `month`.", ENERGY),
    ] = None
    min_load: Annotated[
        list[NonNegative] | None, about("The least load in each period. Zero if absent.", ENERGY)
    ] = None
    max_load: Annotated[
        list[NonNegative] | None, about("The most load in each period. No limit if absent.", ENERGY)
    ] = None
    self_elasticity: Annotated[
        Number, about("The relative change in a period's load for one in its price. Usually negative.", PURE)
    ]
    cross_elasticity: Annotated[
        OneOrTable[Number],
        about("How load moves to cheaper periods: one number, per hour, or [periods][periods].", PURE),
    ] = 0.0
    weights: Annotated[Weights, about("What the class cares about when it chooses a package.")]
    members: Annotated[
        list[Name], about("The customers in the class. They are labels, and change no figure.")
    ] = []

    @property
    def usual_load(self) -> list[float]:
        """`base_load`, or what stands in for it."""
        if self.base_load is not None:
            return self.base_load
        return [fmean(period) for period in zip(*(self.load_history or [])[-RECENT_DAYS:], strict=False)]


class Risk(Document):
    """The attitude to risk. The plan maximises expected profit − aversion × CVaR."""

    confidence: Annotated[
        ShareBelowOne, about("At 0.95, CVaR is the mean of the worst 5% of days.", FRACTION)
    ] = 0.95
    aversion: Annotated[NonNegative, about("The weight of CVaR. 0 ignores risk.", PURE)] = 0.5
    measure: Annotated[Measure, about("Whose CVaR counts: that of lost profit, or of spot cost.")] = "profit"


class Scenario(Document):
    """Everything that is known when a month, or one typical day, is planned."""

    name: Annotated[Name, about("A label.")]
    currency: Annotated[Name, about("A label for all money. Nothing is converted.")] = "CNY"
    market: Annotated[Market, about("Where power can be bought.")]
    subsidy: Annotated[Subsidy | None, about("The inter-provincial subsidy, if there is one.")] = None
    retail: Annotated[Retail, about("What is sold.")]
    customers: Annotated[NonEmpty[CustomerClass], about("Who it is sold to.")]
    risk: Annotated[Risk, about("The attitude to risk.")] = Risk()
    month: Annotated[
        Month | None,
        about("Plan a month as it is settled; `{}` takes every default. If absent, a typical day."),
    ] = None
    assumed: Annotated[
        list[Annotated[Name, Field(pattern="^/")]],
        about(
            "The values that are guesses, as JSON pointers. Every result says so until they are taken off."
        ),
    ] = []

    @model_validator(mode="before")
    @classmethod
    def _take_arrays(cls, document: Any) -> Any:
        return plain_scenario(cls, document)

    def __repr__(self) -> str:
        return (
            f"<Scenario {self.name!r}: {self.market.days} price days of {self.market.periods} periods; "
            f"offers {len(self.market.contracts)}; classes {len(self.customers)}; "
            f"assumed values {len(self.assumed)}>"
        )

    __str__ = __repr__

    def with_market(self, market: Market) -> "Scenario":
        return self.model_copy(update={"market": market})

    def on_days(self, days: slice) -> "Scenario":
        customers = [
            each.model_copy(update={"load_history": each.load_history and each.load_history[days]})
            for each in self.customers
        ]
        return self.model_copy(update={"market": self.market.on_days(days), "customers": customers})

    @property
    def month_days(self) -> int | None:
        return self.month.days if self.month else None
