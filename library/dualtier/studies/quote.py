"""What can I offer this customer? The fixed price at which a new load leaves the objective unchanged."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.fields import ENERGY, PRICE, SMALLEST, NonNegative, about
from dualtier.documents.findings import Fault
from dualtier.documents.results import Columns, Figure, by_period, columns, volumes_table
from dualtier.model import Model
from dualtier.plan.figures import confirm, headline_figures
from dualtier.plan.schema import Plan
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.program import PurchaseProgram, right_hand_sides
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.schema import Scenario
from dualtier.search.options import SearchOptions
from dualtier.shapes import ContractsByPeriods, Days, Periods
from dualtier.studies.holding import GivenPlan, Holding
from dualtier.studies.result import Study, labels
from dualtier.watching import Cancelled, OnProgress, Watch


class QuoteOptions(SearchOptions):
    """The options of a `quote` job. The seed changes nothing."""

    plan: GivenPlan
    load: Annotated[list[NonNegative], about("The prospect's load in each period of a typical day.", ENERGY)]

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        yield from (fault.under("/plan") for fault in self.plan.misfits(scenario))
        yield from one_per_period("/load", self.load, scenario.market.periods, "energy")
        if self.load and sum(self.load) < SMALLEST:
            yield Fault(pointer="/load", detail="is zero all day, so there is nothing to price. Give a load.")


class Quote(Study):
    """With the plan's tariffs and share held, contracts bought afresh, and risk measured on profit."""

    break_even_price: Annotated[float, about("Any higher fixed price raises the objective.", PRICE)]
    expected_cost: Annotated[float, about("What the load adds to the expected cost, for each MWh.", PRICE)]
    risk_premium: Annotated[float, about("The rest of the price. Negative if the load is a hedge.", PRICE)]
    load: Annotated[list[float], about("The prospect's, in each period.", ENERGY)]
    extra_volumes: Annotated[
        dict[str, list[float]], about("What to buy on top, by contract and period.", ENERGY)
    ]

    def tables(self) -> dict[str, Columns]:
        return {
            "summary": columns([self], "break_even_price", "expected_cost", "risk_premium"),
            "periods": by_period(load=self.load),
            "extra_volumes": volumes_table(self.extra_volumes),
        }

    def _summary(self) -> list[Figure]:
        price = f"{self.currency}/MWh"
        return [
            Figure("break-even price", self.break_even_price, price, "z,.2f"),
            Figure("expected cost", self.expected_cost, price, "z,.2f"),
            Figure("risk premium", self.risk_premium, price, "z,.2f"),
            Figure("load", sum(self.load), "MWh a day", "z,.1f"),
        ]


@fails_with_warnings
def quote(
    scenario: Scenario | Mapping[str, Any],
    plan: Plan | Mapping[str, Any],
    load: Sequence[float],
    *,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Quote:
    """Price a prospect's load. Raises `NoFeasiblePlan` if the limits on contracts cannot be met with it."""
    checked = check_scenario(scenario)
    options = QuoteOptions.checked(checked, plan=plan, load=load, time_limit_seconds=time_limit_seconds)
    watch, holding = (
        Watch(options.time_limit_seconds, on_progress, cancelled),
        Holding.of(options.plan, checked),
    )
    with threadpool_limits(1):
        model = holding.model_for(checked).averse_to_lost_profit(checked.risk.aversion)
        program, revenue = model.purchase_program(), holding.revenue(model)
        volumes, without = _served(model, program, holding.demand, revenue, "Even without the prospect")
        watch.tell_fraction(0.5)
        watch.cut_short(0, 1, "quotes")
        more, with_it = _served(model, program, holding.demand + options.load, revenue, "With the prospect")
    # The prospect's bill is the same on every day, so it moves the objective without moving the purchases.
    price = (
        (without["objective"] - with_it["objective"]) / model.risk.worth_of_sure_income / sum(options.load)
    )
    cost = (without["expected_profit"] - with_it["expected_profit"]) / sum(options.load)
    return Quote(
        **labels(checked),
        warnings=[*holding.doubts(model), *model.warnings],
        break_even_price=price,
        expected_cost=cost,
        risk_premium=price - cost,
        load=options.load,
        extra_volumes=dict(zip(model.supply.offers.names, (more - volumes).tolist(), strict=True)),
    )


def _served(
    model: Model, program: PurchaseProgram, demand: Periods, revenue: Days, when: str
) -> tuple[ContractsByPeriods, dict[str, Any]]:
    if conflicts := list(ContractLimits.of(model.supply, demand).conflicts()):
        raise NoFeasiblePlan(f"{when}, no purchase meets the limits on contracts.", conflicts)
    limits = ContractLimits.of(model.supply, demand[None])
    purchase = program.solve(
        right_hand_sides(model.supply, model.risk, limits, demand[None], revenue[None])[0]
    )
    figures = headline_figures(model.risk, model.supply.settle(demand, revenue, purchase.volumes))
    confirm(model, purchase, demand, figures["objective"], float(np.abs(revenue).max()))
    return purchase.volumes, figures
