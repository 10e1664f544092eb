"""The report of a backtest."""

from itertools import accumulate

from dualtier.reports.blocks import (
    Headline,
    Report,
    Section,
    Table,
    money,
    number,
)
from dualtier.reports.charts import Chart, nth
from dualtier.reports.language import Speaker
from dualtier.reports.plan_tables import day_names
from dualtier.reports.studies import study_report, units
from dualtier.scenario.schema import Scenario
from dualtier.studies.backtest_schema import Backtest


def backtest_report(backtest: Backtest, scenario: Scenario, say: Speaker) -> Report:
    (per_day, note), strategies, names = units(backtest, say), backtest.strategies, day_names(scenario, say)
    plan, spot, first = strategies["plan"], strategies["all_spot"], backtest.windows[0].first_day
    days = names[first : first + len(plan.profit_by_day)]
    columns = {
        "total_profit": say("In all"),
        "mean_profit": say("Mean"),
        "promised_profit": say("Mean promised"),
        "bad_day_profit": say("Bad days"),
        "promised_bad_day_profit": say("Bad days promised"),
    }
    totals = Table(
        [say("Strategy"), *columns.values()],
        [
            [say.term(name), *(money(getattr(each, field)) for field in columns)]
            for name, each in strategies.items()
        ],
    )
    daily = Table(
        [say("Price day"), *map(say.term, strategies)],
        [
            [day, *(money(each.profit_by_day[index]) for each in strategies.values())]
            for index, day in enumerate(days)
        ],
    )
    worst = Table(daily.columns, [daily.rows[each.day - first] for each in plan.worst_days])
    windows = Table(
        [say("From"), say("Days"), say("Mean promised"), say("Mean")],
        [
            [names[each.first_day], number(each.days), money(each.promised_profit), money(each.mean_profit)]
            for each in backtest.windows
        ],
    )
    by_day = [
        nth(index, say.term(name), each.profit_by_day, "line")
        for index, (name, each) in enumerate(strategies.items())
    ]
    ahead = [
        nth(
            index,
            say.term(name),
            list(
                accumulate(
                    own - other for own, other in zip(each.profit_by_day, spot.profit_by_day, strict=True)
                )
            ),
            "line",
        )
        for index, (name, each) in enumerate(strategies.items())
    ]
    drawn = [
        Chart(say("Profit on each day"), say("Price day"), per_day, by_day, days),
        Chart(
            say("Running total, beyond buying all on spot"), say("Price day"), backtest.currency, ahead, days
        ),
    ]
    lead = [
        say(
            "Over {days} days that it had not seen, the plan made {mean} {unit}, where it had promised "
            "{promised}.",
            days=len(days),
            mean=money(plan.mean_profit),
            unit=per_day,
            promised=money(plan.promised_profit),
        ),
        say(
            "On bad days it made {plan}, where it had promised {promised}. Buying all on spot made {spot}.",
            plan=money(plan.bad_day_profit),
            promised=money(plan.promised_bad_day_profit),
            spot=money(spot.bad_day_profit),
        ),
    ]
    return study_report(
        backtest,
        say,
        kind=say("Would it have worked?"),
        lead=lead,
        headlines=[
            Headline(
                say("{name}, in all", name=say.term(name)),
                money(strategies[name].total_profit),
                backtest.currency,
            )
            for name in ("plan", "all_spot")
        ],
        sections=[
            Section(say("Promised and delivered"), note, drawn, [totals]),
            Section(say("The plan's worst days"), tables=[worst]),
            Section(say("Each plan in turn"), tables=[windows]),
        ],
        sheets={say("Strategy"): totals, say("Daily profit"): daily, say("Each plan in turn"): windows},
    )
