"""The scenario: its selling side, its attitude to risk, and the whole."""

from typing import Annotated

from dualtier.documents.fields import (
    ENERGY,
    FRACTION,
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
from dualtier.risk import Measure
from dualtier.scenario.choice import ChoiceModel, RelativeChoice
from dualtier.scenario.market import Market
from dualtier.scenario.packages import MenuRules
from dualtier.scenario.subsidy import Subsidy


class Retail(MenuRules):
    """The packages on sale, the limits of their tariffs, and how customers choose among them."""

    choice: Annotated[ChoiceModel, about("How customers choose. `relative`, if absent.")] = RelativeChoice(
        model="relative"
    )


class Weights(Document):
    """What a class of customers cares about. The three sum to 1."""

    price: Annotated[Share, about("The weight of the average price.", FRACTION)]
    risk: Annotated[Share, about("The weight of the bill on bad days.", FRACTION)]
    comfort: Annotated[Share, about("The weight of keeping the usual load.", FRACTION)]


class CustomerClass(Document):
    """Customers who behave alike."""

    name: Annotated[Name, about("Unique among the classes.")]
    base_load: Annotated[list[NonNegative], about("The load in each period at the catalog price.", ENERGY)]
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
    ] = 0
    weights: Annotated[Weights, about("What the class cares about when it chooses a package.")]


class Risk(Document):
    """The attitude to risk. The plan maximises expected profit − aversion × CVaR."""

    confidence: Annotated[
        ShareBelowOne, about("At 0.95, CVaR is the mean of the worst 5% of days.", FRACTION)
    ] = 0.95
    aversion: Annotated[NonNegative, about("The weight of CVaR. 0 ignores risk.", PURE)] = 0.5
    measure: Annotated[Measure, about("Whose CVaR counts: that of lost profit, or of spot cost.")] = "profit"


class Scenario(Document):
    """Everything that is known when one typical day is planned."""

    name: Annotated[Name, about("A label.")]
    currency: Annotated[Name, about("A label for all money. Nothing is converted.")] = "CNY"
    market: Annotated[Market, about("Where power can be bought.")]
    subsidy: Annotated[Subsidy | None, about("The inter-provincial subsidy, if there is one.")] = None
    retail: Annotated[Retail, about("What is sold.")]
    customers: Annotated[NonEmpty[CustomerClass], about("Who it is sold to.")]
    risk: Annotated[Risk, about("The attitude to risk.")] = Risk()

    def with_market(self, market: Market) -> "Scenario":
        return self.model_copy(update={"market": market})

    def on_days(self, days: slice) -> "Scenario":
        return self.with_market(self.market.on_days(days))
