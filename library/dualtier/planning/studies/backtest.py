"""Would it have worked? Plan on past days, settle the plan at the prices that followed, and repeat."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from threadpoolctl import threadpool_limits

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import COUNT, SMALLEST, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, listed
from dualtier.documents.shapes import Days
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.optimization.risk import cvar
from dualtier.planning.model import Model
from dualtier.planning.plan.windfall import about_windfall
from dualtier.planning.search.alternation import Search
from dualtier.planning.search.options import SearchOptions
from dualtier.planning.search.run import Run
from dualtier.planning.studies.backtest_schema import Backtest, Day, Strategy, StrategyName, Window
from dualtier.planning.studies.baselines import cheapest_to_the_cap, full_cover
from dualtier.planning.studies.held_plan import Holding
from dualtier.planning.studies.replay import delivered_energy, delivered_profit
from dualtier.planning.studies.result import labels
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.menu import Menu
from dualtier.scenario.schema import CustomerClass, Scenario
from dualtier.scenario.warnings import scenario_warnings

_WORST_DAYS = 5
_MODELLED = Notice(
    code="modelled",
    message=_(
        "The spot prices are the history's. The contract offers and the customers' response are "
        "modelled, not observed."
    ),
)
_NEAR_A_MONTH = 0.25  # of its length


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

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        market = scenario.market
        if self.train_days >= market.days:
            detail = _(
                "leaves none of the scenario's {days} price days to test on. Give fewer.", days=market.days
            )
            yield Fault(pointer="/train_days", detail=detail)
        if backwards := [later for day, later in pairwise(market.dates or ()) if later <= day]:
            detail = _(
                "needs each date once and in order, but {date} is out of place. Sort the days.",
                date=backwards[0],
            )
            yield Fault(pointer="/train_days", detail=detail)
        pasts = [past for past, _held in self.windows(market.days)]
        if market.probabilities and not all(any(market.probabilities[past]) for past in pasts):
            detail = _(
                "takes in only days of probability 0 in some window. Give more, or remove the probabilities."
            )
            yield Fault(pointer="/train_days", detail=detail)
        for each in scenario.customers:
            if idle := [past.stop for past in pasts if sum(_as_known(each, past).usual_load) < SMALLEST]:
                detail = _(
                    "leaves the class {name} with no recent load to plan on, before {day}. Give more, or "
                    "start the history later.",
                    name=quoted(each.name),
                    day=_day_name(scenario, idle[0]),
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
            known, to_come = known_on(checked, past), unweighted.on_days(future)
            try:
                holdings = _decided(Model(known), options.seed, watch, len(walked), len(windows))
            except NoFeasiblePlan as error:
                if not watch.stop_reason:
                    message = _planning_for(checked, future, error.message)
                    raise NoFeasiblePlan(message, error.violations) from None
            if watch.stop_reason:
                break
            walked.append({name: _Outcome.of(holding, known, to_come) for name, holding in holdings.items()})
    cut_short, days = watch.cut_short(len(walked), len(windows), _("windows")), checked.market.dates or []
    tested = range(options.train_days, windows[len(walked) - 1][1].stop)
    thin_tail = [
        each for each in scenario_warnings(checked.on_days(windows[0][0])) if each.code == "few_days"
    ]
    return Backtest(
        **labels(checked),
        **_margin_and_load_kept([each["plan"] for each in walked]),
        warnings=[
            *cut_short,
            _MODELLED,
            *(each for each in scenario_warnings(checked) if each.code != "few_days"),
            *thin_tail,
            *_latest_windfall(
                checked, [future for _past, future in windows], [each["plan"] for each in walked]
            ),
            *_unlike_a_month(checked, [each["plan"] for each in walked]),
            *_short_of_full_cover([each["full_cover"] for each in walked if checked.month]),
        ],
        dates=days[tested.start : tested.stop],
        strategies={name: _strategy(checked, tested, [each[name] for each in walked]) for name in walked[0]},
        windows=[
            _window(checked, future, each["plan"])
            for (_past, future), each in zip(windows, walked, strict=False)
        ],
    )


def known_on(scenario: Scenario, past: slice) -> Scenario:
    """The scenario as it could have been written after these days."""
    customers = [_as_known(each, past) for each in scenario.customers]
    month = scenario.month.model_copy(update={"expected_price": None}) if scenario.month else None
    return scenario.on_days(past).model_copy(update={"customers": customers, "month": month})


def _as_known(customers: CustomerClass, past: slice) -> CustomerClass:
    """The base load comes from the history. Limits that were given beside another base load scale with it."""
    if customers.load_history is None:
        return customers
    known = customers.model_copy(update={"load_history": customers.load_history[past], "base_load": None})
    if customers.base_load is None:
        return known
    given = np.array(customers.base_load)
    scale = np.divide(known.usual_load, given, out=np.ones_like(given), where=given > 0)
    limits = {name: limit for name in ("min_load", "max_load") if (limit := getattr(customers, name))}
    return known.model_copy(update={name: (scale * limit).tolist() for name, limit in limits.items()})


def _day_name(scenario: Scenario, day: int) -> str:
    return str(scenario.market.dates[day]) if scenario.market.dates else _("day {number}", number=day)


def _decided(model: Model, seed: int, watch: Watch, window: int, windows: int) -> dict[StrategyName, Holding]:
    def planned(own_model: Model, half: int) -> Holding:
        tell = watch.for_part((window + half / 2) / windows, 1 / 2 / windows)
        return Holding.of(Run(Search(own_model, seed)).to_the_end(watch, tell), model.scenario)

    plan = planned(model, 0)
    holdings: dict[StrategyName, Holding] = {
        "plan": plan,
        "all_spot": plan.buying(0 * plan.volumes),
        "cheapest_contract": plan.buying(cheapest_to_the_cap(model, plan)),
        "risk_neutral": planned(model.averse_to_lost_profit(0), 1) if model.risk.aversion else plan,
    }
    if model.scenario.month:
        holdings["full_cover"] = plan.buying(full_cover(model, plan))
    return holdings


@dataclass(frozen=True)
class _Outcome:
    holding: Holding
    cover: float  # of the planned demand
    promised: float
    promised_on_bad_days: float
    delivered: Days
    energy: float  # as metered, over all the days
    load_kept: float
    windfall: list[Notice]

    @classmethod
    def of(cls, holding: Holding, known: Scenario, to_come: Scenario) -> "_Outcome":
        model = holding.model_for(known)
        planned, delivered = holding.settle(model), delivered_profit(holding, known, to_come)
        promised, on_bad_days = (
            float(model.risk.mean(planned.profit)),
            -float(model.risk.cvar(-planned.profit)),
        )
        return cls(
            holding,
            planned.contracted / (holding.demand.sum() or 1),
            promised,
            on_bad_days,
            delivered,
            delivered_energy(holding, known, to_come),
            holding.load_kept(model),
            list(about_windfall(model, planned)),
        )


def _strategy(scenario: Scenario, tested: range, outcomes: list[_Outcome]) -> Strategy:
    profit, dates = np.concatenate([each.delivered for each in outcomes]), scenario.market.dates
    lengths = [len(each.delivered) for each in outcomes]
    months = [float(each.delivered.mean()) for each in outcomes] if scenario.month else None
    at_risk = profit if months is None else np.repeat(months, lengths)
    below = sum(
        each.delivered.mean() < each.promised_on_bad_days - 1e-9 * abs(each.promised) for each in outcomes
    )
    return Strategy(
        profit_by_month=months,
        months_below_promise=int(below) if scenario.month else None,
        profit_by_day=profit.tolist(),
        total_profit=profit.sum(),
        mean_profit=profit.mean(),
        bad_day_profit=-float(
            cvar(-at_risk, np.full(len(profit), 1 / len(profit)), scenario.risk.confidence)
        ),
        promised_profit=np.average([each.promised for each in outcomes], weights=lengths),
        promised_bad_day_profit=np.average([each.promised_on_bad_days for each in outcomes], weights=lengths),
        worst_days=[
            Day(day=tested[index], date=dates[tested[index]] if dates else None, profit=profit[index])
            for index in profit.argsort()[:_WORST_DAYS]
        ],
    )


def _margin_and_load_kept(outcomes: list[_Outcome]) -> dict[str, Any]:
    profit, energy = sum(each.delivered.sum() for each in outcomes), sum(each.energy for each in outcomes)
    kept = np.average(
        [each.load_kept for each in outcomes], weights=[len(each.delivered) for each in outcomes]
    )
    return {"margin": profit / energy if energy else None, "load_kept": kept}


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


def _latest_windfall(scenario: Scenario, held: list[slice], outcomes: list[_Outcome]) -> list[Notice]:
    """The offers are the same in every window, so the history cannot show that one is too good to be true."""
    return [
        Notice(code=each.code, pointer=each.pointer, message=_planning_for(scenario, days, each.message))
        for days, outcome in zip(held, outcomes, strict=False)
        for each in outcome.windfall
    ][-1:]


def _planning_for(scenario: Scenario, days: slice, problem: str) -> str:
    return _("Planning for {day}: {problem}", day=_day_name(scenario, days.start), problem=problem)


def _unlike_a_month(scenario: Scenario, outcomes: list[_Outcome]) -> Iterator[Notice]:
    if not (days := scenario.month_days):
        return
    if odd := [
        len(each.delivered) for each in outcomes if abs(len(each.delivered) / days - 1) > _NEAR_A_MONTH
    ]:
        message = _(
            "Plans are made for a month of {days} days, but {count} of the {windows} windows had {held}. "
            "Each is settled as one month, so its risk is not the one that was promised.",
            days=days,
            count=len(odd),
            windows=len(outcomes),
            held=listed(dict.fromkeys(odd)),
        )
        yield Notice(code="window_unlike_month", message=message, pointer="/month/days")


def _short_of_full_cover(outcomes: list[_Outcome]) -> Iterator[Notice]:
    if (least := min((each.cover for each in outcomes), default=1)) < 0.995:
        message = _(
            "The offers and the limits on contracts kept the rule of full cover to {cover:.0%} of the "
            "demand in at least one window.",
            cover=least,
        )
        yield Notice(code="cover_out_of_reach", message=message, pointer="/market/contracts")
