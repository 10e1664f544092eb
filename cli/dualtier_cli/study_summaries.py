"""The results of studies, for a trader at a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from dualtier import Backtest, Frontier, Quote, Stress
from dualtier.documents.printing import tail
from dualtier.plan.sources import contract_cover
from dualtier.studies.result import Study
from dualtier_cli.layout import heading, notices, number, percent, show, table

_STRATEGIES = {
    "plan": "The plan",
    "all_spot": "All on spot",
    "cheapest_contract": "Cheapest contract",
    "risk_neutral": "Risk-neutral plan",
}


def print_study(study: Frontier | Backtest | Stress | Quote) -> None:
    match study:
        case Frontier():
            parts = _frontier(study)
        case Backtest():
            parts = _backtest(study)
        case Stress():
            parts = _stress(study)
        case Quote():
            parts = _quote(study)
    warnings = notices("Warnings", [warning.message for warning in study.warnings], "yellow")
    show(heading(study.scenario_name), *parts, *warnings)


def _units(study: Study) -> Text:
    return Text(f"{study.currency} a day. Bad days are the worst {tail(study.confidence)}.", "dim")


def _frontier(frontier: Frontier) -> Iterator[RenderableType]:
    boldest, rows = frontier.points[0].plan, []
    for point in frontier.points:
        plan = point.plan
        given_up = (boldest.expected_profit or 0) - (plan.expected_profit or 0)
        gained = (plan.bad_day_profit or 0) - (boldest.bad_day_profit or 0)
        money = map(number, (plan.expected_profit, plan.bad_day_profit, given_up, gained))
        rows.append([f"{point.aversion:g}", *money, percent(contract_cover(plan))])
    yield heading("What safety costs")
    yield _units(frontier)
    columns = [
        "Expected\nprofit",
        "On bad\ndays",
        "Given up\non average",
        "Gained on\nbad days",
        "Under\ncontract",
    ]
    yield table(["Aversion", *columns], rows)


def _backtest(backtest: Backtest) -> Iterator[RenderableType]:
    plan = backtest.strategies["plan"]
    span = f", from {backtest.dates[0]} to {backtest.dates[-1]}" if backtest.dates else ""
    yield heading(f"{len(backtest.windows)} plan(s), held for {len(plan.profit_by_day)} day(s) in all{span}")
    yield _units(backtest)
    figures = ("total_profit", "mean_profit", "promised_profit", "bad_day_profit", "promised_bad_day_profit")
    rows = [
        [_STRATEGIES[name], *(number(getattr(strategy, figure)) for figure in figures)]
        for name, strategy in backtest.strategies.items()
    ]
    yield table(["", "In all", "Mean", "Mean\npromised", "On bad\ndays", "Bad days\npromised"], rows)
    first = backtest.windows[0].first_day
    rows = [
        [
            str(day.date or f"day {day.day}"),
            *(number(each.profit_by_day[day.day - first]) for each in backtest.strategies.values()),
        ]
        for day in plan.worst_days
    ]
    yield heading("The plan's worst days")
    yield table(["", *(_STRATEGIES[name].replace(" ", "\n", 1) for name in backtest.strategies)], rows)


def _stress(stress: Stress) -> Iterator[RenderableType]:
    rows = [
        [
            case.name,
            number(case.expected_profit),
            f"{case.change:+z,.0f}" if index else "",
            number(case.bad_day_profit),
        ]
        for index, case in enumerate(stress.cases)
    ]
    yield heading("The plan under shocks")
    yield _units(stress)
    yield table(["Shock", "Expected profit", "Change", "On bad days"], rows)


def _quote(quote: Quote) -> Iterator[RenderableType]:
    parts = {
        "Expected cost": quote.expected_cost,
        "Risk premium": quote.risk_premium,
        "Break-even price": quote.break_even_price,
    }
    yield heading(f"A fixed price for {sum(quote.load):,.6g} MWh a day")
    yield table(["", f"{quote.currency}/MWh"], [[name, number(price, 2)] for name, price in parts.items()])
    extra = [
        [name, f"{sum(volume):+,.3f}"]
        for name, volume in quote.extra_volumes.items()
        if abs(sum(volume)) > 5e-4
    ]
    if extra:
        yield heading("What to buy on top")
        yield table(["Contract", "MWh a day"], extra)
