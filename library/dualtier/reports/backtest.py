"""The report of a backtest."""

from collections.abc import Iterator
from datetime import date
from math import isclose

import numpy as np

from dualtier.documents.messages import _, template
from dualtier.planning.studies.backtest_schema import Backtest, Strategy, StrategyName
from dualtier.reports.blocks import Headline, Report, Section, TableBlock, money, number
from dualtier.reports.charts import Chart, nth
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.plan_tables import price_days
from dualtier.reports.studies import study_report
from dualtier.scenario.schema import Scenario

_TITLES: dict[StrategyName, str] = {
    "plan": _("The plan"),
    "all_spot": _("All on spot"),
    "cheapest_contract": _("Cheapest contract"),
    "risk_neutral": _("Risk-neutral plan"),
    "full_cover": _("Full cover"),
}


def backtest_report(backtest: Backtest, scenario: Scenario, say: Speaker) -> Report:
    horizon, strategies, first = Horizon.of(backtest, say), backtest.strategies, backtest.windows[0].first_day
    names, plan = price_days(scenario, say), strategies["plan"]
    days = names[first : first + len(plan.profit_by_day)]
    daily = TableBlock(
        [say("Price day"), *(say(_TITLES[name]) for name in strategies)],
        [
            [day, *(money(each.profit_by_day[index]) for each in strategies.values())]
            for index, day in enumerate(days)
        ],
    )
    totals, windows = _totals(backtest, horizon), _windows(backtest, names, horizon)
    note = horizon.note
    if horizon.is_month:
        rule = say(
            "Full cover keeps the plan's tariffs, and covers all the expected demand at the least cost."
        )
        note = say.sentences(note, rule)
    sections = [
        Section(say("Promised and delivered"), note, _charts(backtest, days, horizon), [totals]),
        Section(say("Each plan in turn"), tables=[windows]),
    ]
    if not horizon.is_month:
        worst = TableBlock(daily.columns, [daily.rows[each.day - first] for each in plan.worst_days])
        sections.insert(1, Section(say("The plan's worst days"), tables=[worst]))
    best = _best_rule(backtest, scenario.risk.aversion)
    compared: list[StrategyName] = ["plan", best, _best_rule(backtest, aversion=0)]
    return study_report(
        backtest,
        say,
        kind=say("Would it have worked?"),
        lead=list(_months(backtest, scenario, horizon) if horizon.is_month else _days(backtest, horizon)),
        headlines=[
            Headline(
                say(
                    template("Best rule: {name}, in all") if name == best else template("{name}, in all"),
                    name=say(_TITLES[name]),
                ),
                money(strategies[name].total_profit),
                horizon.currency,
            )
            for name in dict.fromkeys(compared)
        ],
        sections=sections,
        sheets={say("Strategy"): totals, say("Daily profit"): daily, say("Each plan in turn"): windows},
    )


def _objective(strategy: Strategy, aversion: float) -> float:
    return strategy.mean_profit + aversion * strategy.bad_day_profit


def _best_rule(backtest: Backtest, aversion: float) -> StrategyName:
    """Of those that need no plan. Full cover, which desks use, wins a tie."""
    rules: tuple[StrategyName, ...] = ("full_cover", "all_spot", "cheapest_contract")
    tried = {
        name: _objective(backtest.strategies[name], aversion) for name in rules if name in backtest.strategies
    }
    return next(name for name in tried if isclose(tried[name], max(tried.values()), rel_tol=1e-6))


def _days(backtest: Backtest, horizon: Horizon) -> Iterator[str]:
    say, plan = horizon.say, backtest.strategies["plan"]
    yield say(
        "Over {days} days that it had not seen, the plan made {mean} {unit}, where it had promised "
        "{promised}.",
        days=len(plan.profit_by_day),
        mean=money(plan.mean_profit),
        unit=horizon.money_unit,
        promised=money(plan.promised_profit),
    )
    yield say(
        "On bad days it made {plan}, where it had promised {promised}. Buying all on spot made {spot}.",
        plan=money(plan.bad_day_profit),
        promised=money(plan.promised_bad_day_profit),
        spot=money(backtest.strategies["all_spot"].bad_day_profit),
    )


def _months(backtest: Backtest, scenario: Scenario, horizon: Horizon) -> Iterator[str]:
    say, plan = horizon.say, backtest.strategies["plan"]
    yield say(
        "Over {days} days that it had not seen, the plan made {mean} {unit}, where it had promised "
        "{promised}.",
        days=len(plan.profit_by_day),
        mean=horizon.money(plan.mean_profit),
        unit=horizon.money_unit,
        promised=horizon.money(plan.promised_profit),
    )
    yield say(
        "Months that fell below the profit promised for the worst {tail}: {below} of {months}.",
        tail=horizon.tail,
        below=plan.months_below_promise,
        months=len(backtest.windows),
    )
    best = _best_rule(backtest, scenario.risk.aversion)
    rule = backtest.strategies[best]
    yield say.sentences(
        say("The best simple rule was “{name}”.", name=say(_TITLES[best])),
        _verdict(plan, rule, scenario.risk.aversion),
        say(
            "It made {mean} on average and {bad} in bad months, against the plan's "
            "{plan_mean} and {plan_bad}.",
            mean=horizon.money(rule.mean_profit),
            bad=horizon.money(rule.bad_day_profit),
            plan_mean=horizon.money(plan.mean_profit),
            plan_bad=horizon.money(plan.bad_day_profit),
        ),
    )


def _verdict(plan: Strategy, rule: Strategy, aversion: float) -> str:
    """By the objective that the plan was made for. A rule that only earned more is not passed over."""
    ours, its = _objective(plan, aversion), _objective(rule, aversion)
    if isclose(ours, its, rel_tol=1e-6):
        return _("That rule did as well as the plan.")
    if its > ours:
        return _("That rule beat the plan, with risk counted.")
    if rule.mean_profit > plan.mean_profit:
        return _("That rule beat the plan on average, but not with risk counted.")
    return _("That rule did worse than the plan, with risk counted.")


def _totals(backtest: Backtest, horizon: Horizon) -> TableBlock:
    say = horizon.say
    figures = {
        "mean_profit": horizon.either(_("Mean"), _("Mean month")),
        "promised_profit": horizon.either(_("Mean promised"), _("Mean month promised")),
        "bad_day_profit": horizon.either(_("Bad days"), _("Bad months")),
        "promised_bad_day_profit": horizon.either(_("Bad days promised"), _("Bad months promised")),
    }
    return TableBlock(
        [say("Strategy"), say("In all"), *figures.values(), *[say("Months below that")] * horizon.is_month],
        [
            [
                say(_TITLES[name]),
                money(each.total_profit),
                *(horizon.money(getattr(each, field)) for field in figures),
                *[number(each.months_below_promise)] * horizon.is_month,
            ]
            for name, each in backtest.strategies.items()
        ],
    )


def _windows(backtest: Backtest, names: list[date | str], horizon: Horizon) -> TableBlock:
    say, rule = horizon.say, backtest.strategies.get("full_cover")
    by_rule = rule.profit_by_month if rule else None
    return TableBlock(
        [
            say("From"),
            say("Days"),
            say("Promised"),
            say("Delivered"),
            *[say(_TITLES["full_cover"])] * bool(by_rule),
        ],
        [
            [
                names[each.first_day],
                number(each.days),
                horizon.money(each.promised_profit),
                horizon.money(each.mean_profit),
                *([horizon.money(by_rule[index])] if by_rule else []),
            ]
            for index, each in enumerate(backtest.windows)
        ],
        caption=say("Money is in {unit}.", unit=horizon.money_unit),
    )


def _charts(backtest: Backtest, days: list[date | str], horizon: Horizon) -> list[Chart]:
    say, labels, spot = horizon.say, list(map(str, days)), backtest.strategies["all_spot"].profit_by_day
    strategies = [
        (index, say(_TITLES[name]), each) for index, (name, each) in enumerate(backtest.strategies.items())
    ]
    ahead = [
        nth(index, title, np.subtract(each.profit_by_day, spot).cumsum().tolist(), "line")
        for index, title, each in strategies
    ]
    running = Chart(
        say("Running total, beyond buying all on spot"), say("Price day"), horizon.currency, ahead, labels
    )
    if not horizon.is_month:
        by_day = [nth(index, title, each.profit_by_day, "line") for index, title, each in strategies]
        return [
            Chart(say("Profit on each day"), say("Price day"), horizon.money_unit, by_day, labels),
            running,
        ]
    by_month = [
        nth(index, title, horizon.scaled(each.profit_by_month or []), "bars")
        for index, title, each in strategies
    ]
    starts = [labels[each.first_day - backtest.windows[0].first_day] for each in backtest.windows]
    return [
        Chart(
            say("Profit in each month"), say("From"), horizon.money_unit, by_month, starts, side_by_side=True
        ),
        running,
    ]
