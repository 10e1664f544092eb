"""Would it have worked? Plan on past days, settle the plan at the prices that followed, and repeat."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from threadpoolctl import threadpool_limits

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.fields import COUNT, about
from dualtier.documents.findings import Fault, Notice
from dualtier.model import Model
from dualtier.purchase.limits import ContractLimits
from dualtier.risk import cvar
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.menu import Menu
from dualtier.scenario.schema import Scenario
from dualtier.scenario.suspicions import scenario_warnings
from dualtier.search.alternating import Search
from dualtier.search.options import SearchOptions
from dualtier.search.run import Run
from dualtier.shapes import ContractsByPeriods, Days
from dualtier.studies.backtest_schema import Backtest, Day, Strategy, StrategyName, Window
from dualtier.studies.holding import Holding
from dualtier.studies.result import labels
from dualtier.watching import Cancelled, OnProgress, Watch

_WORST_DAYS = 5
_MODELLED = Notice(
    code="modelled",
    message="The spot prices are the history's. The contract offers and the customers' response are "
    "modelled, not observed.",
)


class BacktestOptions(SearchOptions):
    """The options of a `backtest` job."""

    train_days: Annotated[
        int, Field(strict=True, ge=1), about("How many past days each plan is made on.", COUNT)
    ]
    test_days: Annotated[int, Field(strict=True, ge=1), about("How many days each plan is held for.", COUNT)]

    def windows(self, days: int) -> list[tuple[slice, slice]]:
        """The days to plan on and the days to hold, of which the last may be fewer."""
        starts = range(self.train_days, days, self.test_days)
        return [
            (slice(day - self.train_days, day), slice(day, min(day + self.test_days, days))) for day in starts
        ]

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        market = scenario.market
        if self.train_days >= market.days:
            detail = f"leaves none of the scenario's {market.days} price days to test on. Give fewer."
            yield Fault(pointer="/train_days", detail=detail)
        if backwards := [later for day, later in pairwise(market.dates or ()) if later <= day]:
            detail = f"needs each date once and in order, but {backwards[0]} is out of place. Sort the days."
            yield Fault(pointer="/train_days", detail=detail)
        if market.probabilities and not all(
            any(market.probabilities[past]) for past, _ in self.windows(market.days)
        ):
            detail = (
                "takes in only days of probability 0 in some window. Give more, or remove the probabilities."
            )
            yield Fault(pointer="/train_days", detail=detail)


@fails_with_warnings
def backtest(
    scenario: Scenario | Mapping[str, Any],
    train_days: int,
    test_days: int,
    *,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Backtest:
    """Walk forward through the price days. If it is stopped, it has the windows that were finished."""
    checked = check_scenario(scenario)
    options = BacktestOptions.checked(
        checked, train_days=train_days, test_days=test_days, seed=seed, time_limit_seconds=time_limit_seconds
    )
    watch, windows = (
        Watch(options.time_limit_seconds, on_progress, cancelled),
        options.windows(checked.market.days),
    )
    unweighted = checked.with_market(checked.market.model_copy(update={"probabilities": None}))
    walked: list[dict[StrategyName, _Outcome]] = []
    with threadpool_limits(1):
        for past, future in windows:
            # Every decision is made on a scenario from which the later days have been cut out.
            known, to_come = checked.on_days(past), unweighted.on_days(future)
            try:
                holdings = _decided(Model(known), options.seed, watch, len(walked), len(windows))
            except NoFeasiblePlan as error:
                if not watch.stop_reason:
                    first = to_come.market.dates[0] if to_come.market.dates else f"day {future.start}"
                    raise NoFeasiblePlan(f"Planning for {first}: {error.message}", error.violations) from None
            if watch.stop_reason:
                break
            walked.append({name: _Outcome.of(holding, known, to_come) for name, holding in holdings.items()})
    cut_short, days = watch.cut_short(len(walked), len(windows), "windows"), checked.market.dates or []
    tested = range(options.train_days, windows[len(walked) - 1][1].stop)
    thin_tail = [
        each for each in scenario_warnings(checked.on_days(windows[0][0])) if each.code == "few_days"
    ]
    return Backtest(
        **labels(checked),
        warnings=[
            *cut_short,
            _MODELLED,
            *(each for each in scenario_warnings(checked) if each.code != "few_days"),
            *thin_tail,
        ],
        dates=days[tested.start : tested.stop],
        strategies={name: _strategy(checked, tested, [each[name] for each in walked]) for name in walked[0]},
        windows=[
            _window(checked, future, each["plan"]) for (_, future), each in zip(windows, walked, strict=False)
        ],
    )


def _decided(model: Model, seed: int, watch: Watch, window: int, windows: int) -> dict[StrategyName, Holding]:
    def planned(own_model: Model, half: int) -> Holding:
        tell = watch.for_part((window + half / 2) / windows, 1 / 2 / windows)
        return Holding.of(Run(Search(own_model, seed)).to_the_end(watch, tell), model.scenario)

    plan = planned(model, 0)
    return {
        "plan": plan,
        "all_spot": plan.buying(0 * plan.volumes),
        "cheapest_contract": plan.buying(_cheapest_to_the_cap(model, plan)),
        "risk_neutral": planned(model.averse_to_lost_profit(0), 1) if model.risk.aversion else plan,
    }


def _cheapest_to_the_cap(model: Model, plan: Holding) -> ContractsByPeriods:
    """The offer with the lowest expected price, all charges included, in the shape of the room for it."""
    offers, room = model.supply.offers, ContractLimits.of(model.supply, plan.demand).room
    if not room.any() or not offers.max_volume.any():
        return 0 * plan.volumes
    each_alone = np.outer(np.minimum(offers.max_volume / room.sum(), 1), room)
    totals = each_alone.sum(axis=1)
    costs = model.risk.mean(offers.costs(each_alone).total)
    cheapest = np.divide(costs, totals, out=np.full_like(totals, np.inf), where=totals > 0).argmin()
    return np.where(np.arange(len(totals))[:, None] == cheapest, each_alone, 0)


@dataclass(frozen=True)
class _Outcome:
    holding: Holding
    promised: float
    promised_on_bad_days: float
    delivered: Days

    @classmethod
    def of(cls, holding: Holding, known: Scenario, to_come: Scenario) -> "_Outcome":
        model = holding.model_for(known)
        expected, delivered = holding.settle(model).profit, holding.settle(holding.model_for(to_come)).profit
        return cls(holding, float(model.risk.mean(expected)), -float(model.risk.cvar(-expected)), delivered)


def _strategy(scenario: Scenario, tested: range, outcomes: list[_Outcome]) -> Strategy:
    profit, dates = np.concatenate([each.delivered for each in outcomes]), scenario.market.dates
    lengths = [len(each.delivered) for each in outcomes]
    return Strategy(
        profit_by_day=profit.tolist(),
        total_profit=profit.sum(),
        mean_profit=profit.mean(),
        bad_day_profit=-float(cvar(-profit, np.full(len(profit), 1 / len(profit)), scenario.risk.confidence)),
        promised_profit=np.average([each.promised for each in outcomes], weights=lengths),
        promised_bad_day_profit=np.average([each.promised_on_bad_days for each in outcomes], weights=lengths),
        worst_days=[
            Day(day=tested[index], date=dates[tested[index]] if dates else None, profit=profit[index])
            for index in profit.argsort()[:_WORST_DAYS]
        ],
    )


def _window(scenario: Scenario, days: slice, outcome: _Outcome) -> Window:
    holding, names = outcome.holding, [offer.name for offer in scenario.market.contracts]
    return Window(
        first_day=days.start,
        days=len(outcome.delivered),
        tariffs=Menu(scenario.retail).tariffs(holding.tariffs),
        inter_spot_share=holding.inter_share.tolist(),
        volumes=dict(zip(names, holding.volumes.tolist(), strict=True)),
        promised_profit=outcome.promised,
        mean_profit=outcome.delivered.mean(),
    )
