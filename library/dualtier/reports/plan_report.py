"""The report of a plan: the decision first, and then why."""

from collections.abc import Iterator

from dualtier.documents.findings import Violation
from dualtier.documents.messages import _, template
from dualtier.planning.plan.schema import Plan
from dualtier.reports.blocks import Banner, Headline, Report, Section, warned_of
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.plan_charts import MOST_CLASSES, PlanCharts
from dualtier.reports.plan_decision import decision
from dualtier.reports.plan_sheets import plan_sheets
from dualtier.reports.plan_tables import PlanTables
from dualtier.scenario.schema import Scenario


def plan_report(plan: Plan, scenario: Scenario, say: Speaker) -> Report:
    tables = PlanTables(plan, scenario, Horizon.of(plan, say))
    return Report(
        kind=say("Plan") if plan.search else say("Your own tariffs"),
        title=plan.scenario_name,
        lead=list(decision(tables)),
        headlines=_headlines(tables),
        banners=banners(plan, say),
        sections=list(_sections(tables)),
        footer=tables.horizon.footer(plan.version),
        sheets=lambda: plan_sheets(tables),
    )


def banners(plan: Plan, say: Speaker) -> list[Banner]:
    def broken(violation: Violation) -> Banner:
        rule = say("A rule is broken: {rule}.", rule=say.rule(violation.constraint))
        return Banner(rule, say.stored(violation.message), is_grave=True)

    return [*dict.fromkeys(map(broken, plan.violations)), *warned_of(plan.warnings, say)]


def _headlines(tables: PlanTables) -> list[Headline]:
    plan, say, horizon = tables.plan, tables.say, tables.horizon
    bad = horizon.either(
        template("Profit on the worst {tail} of days"),
        template("Profit in the worst {tail} of months"),
        tail=horizon.tail,
    )
    return [
        *horizon.leading(tables.margin, tables.load_kept),
        Headline(say("Expected profit"), horizon.money(plan.expected_profit), horizon.money_unit),
        Headline(bad, horizon.money(plan.bad_day_profit), horizon.money_unit),
        Headline(say("Demand"), horizon.energy(sum(plan.demand)), horizon.energy_unit),
    ]


def _sections(tables: PlanTables) -> Iterator[Section]:
    plan, say, horizon, charts = tables.plan, tables.say, tables.horizon, PlanCharts(tables)
    yield Section(
        say("What to charge"), tables.price_list.note(), [charts.prices()], [tables.price_list.table()]
    )
    yield Section(say("How customers answer"), "", [charts.choices()], [tables.shares()])
    note = say("Loads are of a whole class, before and after it answers the tariffs.")
    if len(plan.customers) > MOST_CLASSES:
        note = say.sentences(note, say("The {count} largest classes are drawn.", count=MOST_CLASSES))
    if moved := list(charts.loads()):
        yield Section(say("How their load moves"), note, moved)
    if plan.breakdown:
        yield Section(
            say("What to buy"),
            say("The workbook has each contract's volume in each period."),
            [charts.purchases()],
            [tables.purchases(), tables.through_the_day()],
        )
        note = (
            say(
                "Revenue for each MWh is of all packages together, and counts a month of high load for more. "
                "So it may differ from a package's expected price."
            )
            if horizon.is_month
            else say("Revenue for each MWh is of all packages together.")
        )
        yield Section(say("Where the money goes"), note, [charts.revenue_to_profit()], [tables.money()])
        note = horizon.either(
            _(
                "The same plan, settled at each price day of the history. Bad days are the worst {tail}.",
                tail=horizon.tail,
            ),
            _(
                "The same plan, settled in {count} months that may come. They are made from the history's "
                "days, with prices and load moved up and down. Bad months are the worst {tail}.",
                count=len(plan.revenue_by_day),
                tail=horizon.tail,
            ),
        )
        yield Section(say("What could go wrong"), note, [charts.profits()])
    if plan.marginal_cost:
        limits = [tables.binding_limits()] if plan.binding_limits else []
        note = say("Worth counts risk as the plan does: expected profit, less the aversion times CVaR.")
        yield Section(
            say("What holds the plan back"), note if limits else "", [charts.marginal_cost()], limits
        )
    if plan.search and plan.search.history:
        note = say(
            "{candidates:,} sets of tariffs were tried in {seconds:.1f} s, from seed {seed}.",
            candidates=plan.search.evaluations,
            seconds=plan.search.seconds,
            seed=plan.search.seed,
        )
        yield Section(say("How it was found"), note, [charts.search()], is_folded=True)
