"""The plan, as JSON has it. Money is for one day, which under `month` is a month's mean day."""

from typing import Annotated

from dualtier.documents.fields import (
    COUNT,
    ENERGY,
    FRACTION,
    MONEY,
    PRICE,
    PURE,
    SECONDS,
    Answer,
    about,
    when_given,
)
from dualtier.documents.findings import Notice, Violation, Worded, Wording
from dualtier.documents.messages import Text
from dualtier.documents.results import (
    Columns,
    Figure,
    Result,
    by_day,
    by_period,
    columns,
    stacked,
    volumes_table,
)
from dualtier.optimization.progress import StopReason
from dualtier.scenario.market import Tier
from dualtier.scenario.packages import PackageName, Tariffs

HEADLINES = ("margin", "load_kept", "expected_profit", "bad_day_profit", "cvar", "objective", "feasible")


class ContractPurchase(Answer):
    """What to buy of one contract on offer."""

    name: Annotated[str, about("As in the scenario.")]
    tier: Annotated[Tier, about("As in the scenario.")]
    volume: Annotated[list[float], about("What to buy in each period.", ENERGY)]
    total: Annotated[float, about("What to buy in the day.", ENERGY)]
    price: Annotated[
        float | None,
        about("The expected cost of each MWh, all charges included. Null if none is bought.", PRICE),
    ]
    cost: Annotated[float, about("The expected cost, all charges included.", MONEY)]


class SpotTrades(Answer):
    """What is left to the spot markets in each period, as expected over the price days."""

    intra: Annotated[list[float], about("Bought in the province, bids that do not clear included.", ENERGY)]
    inter: Annotated[list[float], about("Bought across provinces.", ENERGY)]
    surplus: Annotated[list[float], about("Contracted beyond demand, and sold in the province.", ENERGY)]


class PackageOutcome(Answer):
    """How one class sees one package. Load and bills are those of the whole class, if all of it took this."""

    share: Annotated[float, about("The part of the class that takes it.", FRACTION)]
    utility: Annotated[float, about("How much the class likes it.", PURE)]
    load: Annotated[list[float], about("The load in each period, after demand response.", ENERGY)]
    average_price: Annotated[float, about("The expected bill for each MWh.", PRICE)]
    bill_cvar: Annotated[float, about("The mean bill on the dearest days.", MONEY)]
    load_shift: Annotated[float, about("The Euclidean distance of the load from the base load.", ENERGY)]


class CustomerOutcome(Answer):
    """How one class answers the tariffs."""

    name: Annotated[str, about("As in the scenario.")]
    packages: Annotated[dict[PackageName, PackageOutcome], about("By package on the menu.")]
    lost_share: Annotated[float, about("The part of the class that goes to the rival.", FRACTION)]


class Breakdown(Answer):
    """Expected income is positive and expected costs are negative, so the sum is `expected_profit`."""

    revenue: Annotated[float, about("Customers' bills.", MONEY)]
    subsidy: Annotated[float, about("The inter-provincial subsidy.", MONEY)]
    contracts: Annotated[float, about("New contracts at their base prices.", MONEY)]
    curve_deviation: Annotated[float, about("Charges for leaving generators' preferred shapes.", MONEY)]
    transmission: Annotated[float, about("Transmission of inter-provincial contracts.", MONEY)]
    congestion: Annotated[float, about("Congestion on inter-provincial contracts.", MONEY)]
    held_contracts: Annotated[float, about("Contracts already signed.", MONEY)]
    intra_spot: Annotated[float, about("Spot purchases in the province.", MONEY)]
    inter_spot: Annotated[float, about("Spot purchases across provinces.", MONEY)]
    surplus_sales: Annotated[float, about("Surplus sold in the province.", MONEY)]
    fees: Annotated[float, about("Market fees and allocations, under `month`.", MONEY)] = 0
    refund: Annotated[float, about("The margin that is handed back, under `month`.", MONEY)] = 0
    cover_recovery: Annotated[
        float, about("Recovered for too little or too much cover, under `month`.", MONEY)
    ] = 0


class BindingLimit(Worded):
    """A limit of the scenario that holds the objective back."""

    constraint: Annotated[str, about("The scenario's field that sets it.")]
    pointer: Annotated[str, about("That field, as a JSON pointer.")]
    worth: Annotated[
        float | None,
        about(
            "What easing it adds to the objective, at the margin and with the other tariffs held. "
            "Null if other tariffs would have to move too.",
            "currency/day for each `unit`",
        ),
    ]
    unit: Annotated[str, about("The unit of the limit.")]
    message: Annotated[Text, about("The same in words.")]
    contract: Annotated[str | None, about("The contract concerned, if one.")] = None
    tariff: Annotated[str | None, about("The tariff concerned, if one, such as `capped.floor`.")] = None
    customer: Annotated[str | None, about("The customer class concerned, if one.")] = None
    wording: Wording = None


class Milestone(Answer):
    """A generation that found a better plan."""

    generation: Annotated[int, about("Counted from 1.", COUNT)]
    objective: Annotated[float, about("The best objective by then.", MONEY)]


class SearchReport(Answer):
    """How the tariffs were found."""

    seed: Annotated[int, about("The same scenario, seed and version give the same plan.", PURE)]
    stop_reason: Annotated[StopReason, about("Why the search ended. `effort_limit`: it was still gaining.")]
    generations: Annotated[int, about("Generations bred.", COUNT)]
    evaluations: Annotated[int, about("Candidate tariffs scored.", COUNT)]
    lp_solves: Annotated[int, about("Purchase LPs solved.", COUNT)]
    history: Annotated[list[Milestone], about("Each improvement, in order.")]
    seconds: Annotated[float, about("Wall time from the checked scenario to the plan.", SECONDS)]


class CurrentOutcome(Answer):
    """The figures of a plan that keeps today's tariffs. Null where no purchases meet the contract limits."""

    load_kept: Annotated[float, about("The part of the base load that stays.", FRACTION)]
    expected_profit: Annotated[float | None, about("The mean over the price days.", MONEY)]
    bad_day_profit: Annotated[float | None, about("The mean of the worst 1 − confidence of days.", MONEY)]


class Plan(Result):
    """What to charge and what to buy, and what that is expected to earn.

    Where no purchases can meet the contract limits, all that depends on purchases is null.
    """

    scenario_name: Annotated[str, about("The scenario's name.")]
    currency: Annotated[str, about("The scenario's currency.")]
    version: Annotated[str, about("The version of dualtier that made the plan.")]
    feasible: Annotated[bool, about("Whether every rule of the scenario is met.")]
    violations: Annotated[list[Violation], about("The rules that are not.")]
    month_days: Annotated[
        int | None,
        when_given(
            "Present under `month`. A price day is then the mean day of a month that may come.", "days"
        ),
    ] = None
    margin: Annotated[float | None, about("The expected profit for each MWh of demand.", PRICE)] = None
    load_kept: Annotated[
        float | None,
        about(
            "The part of the base load that stays with the retailer. Null if stored by an early version.",
            FRACTION,
        ),
    ] = None
    objective: Annotated[float | None, about("expected_profit − aversion × cvar.", MONEY)] = None
    expected_profit: Annotated[float | None, about("The mean over the price days.", MONEY)] = None
    cvar: Annotated[
        float | None,
        about("The CVaR of lost profit or of spot cost. Negative when even bad days earn money.", MONEY),
    ] = None
    bad_day_profit: Annotated[
        float | None, about("The mean profit of the worst 1 − confidence of days.", MONEY)
    ] = None
    confidence: Annotated[float, about("The scenario's confidence level.", FRACTION)]
    tariffs: Annotated[Tariffs, about("What to charge.")]
    current: Annotated[
        CurrentOutcome | None,
        when_given("From `optimize`, if the scenario has `retail.current_fee` or `retail.current_price`."),
    ] = None
    not_worth_offering: Annotated[
        list[PackageName], about("Packages that almost nobody takes, so that their tariffs mean little.")
    ] = []
    inter_spot_share: Annotated[
        list[float], about("The part of each period's open position to bid across provinces.", FRACTION)
    ]
    demand: Annotated[list[float], about("What all customers use in each period.", ENERGY)]
    held_volume: Annotated[list[float], about("What the held contracts deliver in each period.", ENERGY)]
    contracts: Annotated[list[ContractPurchase] | None, about("What to buy, in the scenario's order.")] = None
    spot: Annotated[SpotTrades | None, about("What is left to the spot markets.")] = None
    customers: Annotated[list[CustomerOutcome], about("How each class answers, in the scenario's order.")]
    revenue_by_day: Annotated[list[float], about("Customers' bills on each price day.", MONEY)]
    profit_by_day: Annotated[list[float] | None, about("Profit on each price day.", MONEY)] = None
    breakdown: Annotated[Breakdown | None, about("Where the expected profit comes from.")] = None
    marginal_cost: Annotated[
        list[float] | None,
        about(
            "The price at which a little more or less load in each period leaves the objective as it is. At "
            "a kink, more costs above it and less saves below it: `quote` prices a real load. Null if the "
            "volumes were given.",
            PRICE,
        ),
    ] = None
    binding_limits: Annotated[
        list[BindingLimit] | None, about("The limits that cost something. Null if the volumes were given.")
    ] = None
    warnings: Annotated[list[Notice], about("What deserves a second look.")]
    search: Annotated[SearchReport | None, about("Null if the tariffs were given.")] = None

    def tables(self) -> dict[str, Columns]:
        """Those that need purchases have no rows, or fewer columns, if there are none."""
        spot = dict(self.spot or ())
        outcomes = [
            {"customer": each.name, "package": package, "lost_share": each.lost_share, **dict(outcome)}
            for each in self.customers
            for package, outcome in each.packages.items()
        ]
        choice = ("share", "lost_share", "utility", "average_price", "bill_cvar", "load_shift")
        loads = [
            (
                each.name,
                stacked("package", ((name, by_period(load=it.load)) for name, it in each.packages.items())),
            )
            for each in self.customers
        ]
        return {
            "summary": columns([self], *HEADLINES),
            "tariffs": self.tariffs.table(),
            "contracts": columns(self.contracts or (), "name", "tier", "total", "price", "cost"),
            "volumes": volumes_table({each.name: each.volume for each in self.contracts or ()}),
            "periods": by_period(
                demand=self.demand,
                held_volume=self.held_volume,
                intra_spot=spot.get("intra"),
                inter_spot=spot.get("inter"),
                surplus=spot.get("surplus"),
                inter_spot_share=self.inter_spot_share,
                marginal_cost=self.marginal_cost,
            ),
            "customers": columns(outcomes, "customer", "package", *choice),
            "loads": stacked("customer", loads),
            "days": by_day(revenue=self.revenue_by_day, profit=self.profit_by_day),
            "breakdown": columns(
                ({"item": item, "amount": amount} for item, amount in self.breakdown or ()), "item", "amount"
            ),
            "binding_limits": columns(self.binding_limits or (), "pointer", "worth", "unit", "message"),
            "violations": columns(self.violations, "constraint", "amount", "unit", "message"),
        }

    def _summary(self) -> list[Figure]:
        money = f"{self.currency} a day"
        return [
            Figure("margin", self.margin, f"{self.currency}/MWh", "z,.2f"),
            Figure("load kept", self.load_kept, format=".0%"),
            Figure("expected profit", self.expected_profit, money),
            Figure("in a bad month" if self.month_days else "on bad days", self.bad_day_profit, money),
            Figure("demand", sum(self.demand), "MWh a day"),
            *(
                Figure(f"buy of {each.name}", each.total, "MWh a day", "z,.1f")
                for each in self.contracts or ()
            ),
        ]
