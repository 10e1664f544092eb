"""The result of a backtest, as JSON has it."""

import datetime
from typing import Annotated, Literal

from dualtier.documents.fields import COUNT, ENERGY, FRACTION, MONEY, Answer, about, when_given
from dualtier.documents.results import Columns, Figure, columns, stacked, volumes_table
from dualtier.planning.studies.result import StudyOfPlan
from dualtier.scenario.packages import Tariffs

StrategyName = Literal["plan", "all_spot", "cheapest_contract", "risk_neutral", "full_cover"]


class Day(Answer):
    """One day on which a strategy was settled."""

    day: Annotated[int, about("Its place in the scenario's history, from 0.", COUNT)]
    date: Annotated[datetime.date | None, about("Null if the scenario has no dates.")]
    profit: Annotated[float, about("What the strategy made.", MONEY)]


class Strategy(Answer):
    """What one way of deciding delivered, beside what it promised on the days that it was planned on."""

    profit_by_day: Annotated[list[float], about("On each day that was tested.", MONEY)]
    total_profit: Annotated[float, about("Over all of them.", "currency")]
    mean_profit: Annotated[float, about("Their mean.", MONEY)]
    bad_day_profit: Annotated[float, about("The mean of the worst 1 − confidence of them.", MONEY)]
    promised_profit: Annotated[float, about("The mean that was expected for the same days.", MONEY)]
    promised_bad_day_profit: Annotated[float, about("The same for bad days.", MONEY)]
    worst_days: Annotated[list[Day], about("Up to five, the worst first.")]
    profit_by_month: Annotated[
        list[float] | None,
        when_given(
            "Under `month`: each window's profit for a day. The bad days' figures are then of these.", MONEY
        ),
    ] = None
    months_below_promise: Annotated[
        int | None,
        when_given("Under `month`: the windows that made less than was promised for a bad month.", COUNT),
    ] = None


class Window(Answer):
    """One plan, and the days for which it was held."""

    first_day: Annotated[int, about("The place of the first in the scenario's history, from 0.", COUNT)]
    days: Annotated[int, about("How many they were.", COUNT)]
    tariffs: Tariffs
    inter_spot_share: Annotated[list[float], about("By period.", FRACTION)]
    volumes: Annotated[dict[str, list[float]], about("By contract and period.", ENERGY)]
    promised_profit: Annotated[float, about("The plan's expected profit.", MONEY)]
    mean_profit: Annotated[float, about("What it made.", MONEY)]


class Backtest(StudyOfPlan):
    """The prices are real if the scenario's are. Contract offers and customers' response are modelled."""

    dates: Annotated[list[datetime.date], about("The days tested. Empty if the scenario has no dates.")]
    strategies: Annotated[
        dict[StrategyName, Strategy],
        about(
            "`plan`; `all_spot`, its tariffs with no new contracts; `cheapest_contract`, its tariffs with "
            "the cheapest offer bought to the cap; and `risk_neutral`, the plan at aversion 0. Under `month` "
            "also `full_cover`, its tariffs with all the expected demand covered at the least cost."
        ),
    ]
    windows: Annotated[list[Window], about("The decisions of `plan`, in order.")]

    @property
    def bad_day_profit(self) -> float:
        """As the plan delivered it."""
        return self.strategies["plan"].bad_day_profit

    def tables(self) -> dict[str, Columns]:
        figures = [
            "total_profit",
            "mean_profit",
            "bad_day_profit",
            "promised_profit",
            "promised_bad_day_profit",
        ]
        figures += ["months_below_promise"] if self.month_days else []
        days = [window.first_day + day for window in self.windows for day in range(window.days)]
        return {
            "strategies": {"strategy": list(self.strategies), **columns(self.strategies.values(), *figures)},
            "days": {
                "day": days,
                "date": [*self.dates] or [None for _day in days],
                **{name: list(each.profit_by_day) for name, each in self.strategies.items()},
            },
            "windows": columns(self.windows, "first_day", "days", "promised_profit", "mean_profit"),
            "tariffs": stacked(
                "first_day", ((each.first_day, each.tariffs.table()) for each in self.windows)
            ),
            "volumes": stacked(
                "first_day", ((each.first_day, volumes_table(each.volumes)) for each in self.windows)
            ),
        }

    def _summary(self) -> list[Figure]:
        money, plan = f"{self.currency} a day", self.strategies["plan"]
        others = {name: each for name, each in self.strategies.items() if name != "plan"}
        return [
            Figure("tested on", len(plan.profit_by_day), "days"),
            Figure("made", plan.mean_profit, money),
            Figure("promised", plan.promised_profit, money),
            Figure("in a bad month" if self.month_days else "on bad days", plan.bad_day_profit, money),
            *(Figure(f"{name} made", each.mean_profit, money) for name, each in others.items()),
        ]
