"""What can I offer this customer? The fixed price at which a new load leaves the objective unchanged."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.documents.fields import ENERGY, PRICE, SMALLEST, NonNegative, about, when_given
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, sentences
from dualtier.documents.results import Columns, Figure, by_period, columns, volumes_table
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.options import SearchOptions
from dualtier.planning.studies.break_even import BreakEven, Quoter
from dualtier.planning.studies.given_plan import GivenPlan
from dualtier.planning.studies.held_plan import Holding
from dualtier.planning.studies.result import StudyOfPlan, labels
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.lengths import by_day_and_period, one_per_period
from dualtier.scenario.schema import Scenario


class QuoteOptions(SearchOptions):
    """The options of a `quote` job. The seed changes nothing."""

    plan: GivenPlan
    load: Annotated[list[NonNegative], about("The prospect's load in each period of a typical day.", ENERGY)]
    load_history: Annotated[
        list[list[NonNegative]] | None,
        when_given("Its load on the price days, [days][periods], for its premium. Needs `month`.", ENERGY),
    ] = None

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        yield from (fault.under("/plan") for fault in self.plan.faults(scenario))
        yield from load_faults(self.load, self.load_history, scenario)


def load_faults(load: list[float], history: list[list[float]] | None, scenario: Scenario) -> Iterator[Fault]:
    yield from one_per_period("/load", load, scenario.market.periods, "energy")
    if load and sum(load) < SMALLEST:
        yield Fault(pointer="/load", detail=_("is zero all day, so there is nothing to price. Give a load."))
    yield from by_day_and_period("/load_history", history, scenario.market)
    if history is not None and not scenario.month:
        detail = _("is used only when a month is planned. Add month to the scenario, or leave this out.")
        yield Fault(pointer="/load_history", detail=detail)


class Quote(StudyOfPlan):
    """With the plan's tariffs and share held, contracts bought afresh, and risk measured on profit."""

    break_even_price: Annotated[float, about("Any higher fixed price raises the objective.", PRICE)]
    break_even_fee: Annotated[
        float | None,
        about("The same for a fee over spot. Null if the price cap leaves none that is enough.", PRICE),
    ] = None
    expected_cost: Annotated[float, about("What the load adds to the expected cost, for each MWh.", PRICE)]
    risk_premium: Annotated[float, about("The rest of the price. Negative if the load is a hedge.", PRICE)]
    spot_cost: Annotated[
        float | None,
        about("The load's expected cost at the province's spot price. Null in early results.", PRICE),
    ] = None
    fees: Annotated[float | None, about("The market's fees on it. Null in early results.", PRICE)] = None
    load: Annotated[list[float], about("The prospect's, in each period.", ENERGY)]
    extra_volumes: Annotated[
        dict[str, list[float]], about("What to buy on top, by contract and period.", ENERGY)
    ]

    def tables(self) -> dict[str, Columns]:
        return {
            "summary": columns(
                [self],
                "break_even_price",
                "break_even_fee",
                "expected_cost",
                "risk_premium",
                "spot_cost",
                "fees",
            ),
            "periods": by_period(load=self.load),
            "extra_volumes": volumes_table(self.extra_volumes),
        }

    def _summary(self) -> list[Figure]:
        price = f"{self.currency}/MWh"
        return [
            Figure("break-even price", self.break_even_price, price, "z,.2f"),
            Figure("break-even fee", self.break_even_fee, price, "z,.2f"),
            Figure("expected cost", self.expected_cost, price, "z,.2f"),
            Figure("risk premium", self.risk_premium, price, "z,.2f"),
            Figure("spot cost", self.spot_cost, price, "z,.2f"),
            Figure("fees", self.fees, price, "z,.2f"),
            Figure("load", sum(self.load), "MWh a day", "z,.1f"),
        ]


@fails_with_warnings
def quote(
    scenario: Scenario | Mapping[str, Any],
    plan: Plan | Mapping[str, Any],
    load: Sequence[float],
    *,
    load_history: Sequence[Sequence[float]] | None = None,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Quote:
    """Price a prospect's load. Raises `NoFeasiblePlan` if the limits on contracts cannot be met with it."""
    checked = check_scenario(scenario)
    options = QuoteOptions.checked(
        checked, plan=plan, load=load, load_history=load_history, time_limit_seconds=time_limit_seconds
    )
    watch, holding = (
        Watch(options.time_limit_seconds, on_progress, cancelled),
        Holding.of(options.plan, checked),
    )
    with threadpool_limits(1):
        model = holding.model_for(checked).averse_to_lost_profit(checked.risk.aversion)
        quoter = Quoter(model, holding.sales(model))
        watch.tell_fraction(0.5)
        watch.cut_short(0, 1, _("quotes"))
        found = quoter.break_even(np.array(options.load), options.load_history)
    return Quote(
        **labels(checked),
        margin=holding.margin(model),
        load_kept=holding.load_kept(model),
        warnings=[
            *below_cost(found),
            *_above_the_cap(checked, found.price),
            *holding.warnings(model),
            *model.warnings,
        ],
        **found.figures(),
        load=options.load,
        extra_volumes=dict(zip(model.supply.offers.names, found.extra_volumes.tolist(), strict=True)),
    )


def below_cost(found: BreakEven) -> Iterator[Notice]:
    """Of the price, or else of the fee."""
    if saving := found.price_saving:
        code, message = (
            "below_spot_cost",
            _(
                "The break-even price, {price:,.2f}, is below the load's spot cost of {spot:,.2f} plus fees "
                "of {fees:,.2f}.",
                price=found.price,
                spot=found.spot_cost,
                fees=found.fees,
            ),
        )
    elif saving := found.fee_saving:
        code, message = (
            "below_fees",
            _(
                "The break-even fee, {fee:,.2f}, is below the market's fees of {fees:,.2f}.",
                fee=found.fee,
                fees=found.fees,
            ),
        )
    else:
        return
    why = _(
        "It is what the load is worth to this plan, and no price to offer. The plan expects to save the "
        "{amount:,.2f} between them on: {causes}.",
        amount=saving.amount,
        causes=saving.causes,
    )
    yield Notice(code=code, message=sentences(message, why))


def _above_the_cap(scenario: Scenario, price: float) -> Iterator[Notice]:
    if scenario.month and (cap := scenario.month.price_cap) is not None and price > cap:
        message = _(
            "The break-even price, {price:,.2f}, is above the month's price cap of {cap:,.2f}. No fixed "
            "price that you may charge makes up for this load.",
            price=price,
            cap=cap,
        )
        yield Notice(code="above_price_cap", message=message, pointer="/month/price_cap")
