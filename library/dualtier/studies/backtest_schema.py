"""The result of a backtest, as JSON has it."""

import datetime
from typing import Annotated, Literal

from dualtier.documents.fields import COUNT, ENERGY, FRACTION, MONEY, Answer, about, when_given
from dualtier.scenario.packages import Tariffs
from dualtier.studies.result import Study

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


class Backtest(Study):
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
