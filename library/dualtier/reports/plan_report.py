"""The report of a plan: the decision first, and then why."""

from collections.abc import Iterator

from dualtier.documents.findings import Violation
from dualtier.documents.printing import tail
from dualtier.plan.schema import Plan
from dualtier.plan.sources import sources
from dualtier.reports.blocks import (
    Caution,
    Headline,
    Report,
    Section,
    Table,
    energy,
    money,
    percent,
    price,
    warned_of,
)
from dualtier.reports.language import Speaker
from dualtier.reports.plan_charts import MOST_CLASSES, PlanCharts
from dualtier.reports.plan_tables import PlanTables
from dualtier.scenario.schema import Scenario


def footer(version: str, say: Speaker) -> str:
    return say(
        "Made by dualtier {version}, for one typical day. Customers' response is modelled, not observed.",
        version=version,
    )


def headlines(tables: PlanTables) -> list[Headline]:
    plan, say = tables.plan, tables.say
    return [
        Headline(say("Expected profit"), money(plan.expected_profit), tables.per_day),
        Headline(
            say("Profit on the worst {tail} of days", tail=tail(plan.confidence)),
            money(plan.bad_day_profit),
            tables.per_day,
        ),
        Headline(say("Demand"), energy(sum(plan.demand)), say("MWh a day")),
    ]


def cautions(plan: Plan, say: Speaker) -> list[Caution]:
    def broken(violation: Violation) -> Caution:
        rule = say("A rule is broken: {rule}", rule=say.rule(violation.constraint))
        return Caution(rule, violation.message, is_grave=True)

    return [*map(broken, plan.violations), *warned_of(plan.warnings, say)]


def plan_report(plan: Plan, scenario: Scenario, say: Speaker) -> Report:
    tables = PlanTables(plan, scenario, say)
    sheets = {
        say("Tariffs"): tables.tariffs(),
        say("Purchases"): tables.purchases_by_period(),
        say("Daily profit"): tables.daily_profit(),
        say("Customers"): tables.shares(),
    }
    if plan.breakdown:
        sheets[say("Breakdown")] = _breakdown(tables)
    return Report(
        kind=say("Plan") if plan.search else say("Your own tariffs"),
        title=plan.scenario_name,
        lead=list(_decision(tables)),
        headlines=headlines(tables),
        cautions=cautions(plan, say),
        sections=list(_sections(tables)),
        footer=footer(plan.version, say),
        sheets=sheets,
    )


def _decision(tables: PlanTables) -> Iterator[str]:
    plan, say, demand = tables.plan, tables.say, sum(tables.plan.demand)
    if not plan.feasible:
        yield say("These decisions cannot be used as they stand: they break the rules listed below.")
    if demand:
        base_energy = [sum(each.usual_load) for each in tables.scenario.customers]
        taken = {
            name: sum(
                each.packages[name].share * size
                for each, size in zip(plan.customers, base_energy, strict=True)
            )
            / sum(base_energy)
            for name in plan.customers[0].packages
        }
        favourite = max(taken, key=taken.__getitem__)
        yield say(
            "Charge the tariffs below. They keep {kept} of the customers' load, and the package most taken "
            "is “{package}”, with {share}.",
            kept=percent(sum(taken.values())),
            package=say.term(favourite),
            share=percent(taken[favourite]),
        )
    if plan.breakdown and demand:
        bought = [each for each in sources(plan) if each.contract and each.total]
        spot = sum(each.total for each in sources(plan) if each.kind.endswith("spot"))
        offers = [
            say("{volume} MWh of “{name}”", volume=energy(each.total), name=each.contract) for each in bought
        ]
        buying = (
            say("Each day, buy {offers}.", offers=say.listed(offers))
            if bought
            else say("Sign no new contract.")
        )
        yield say(
            "{buying} Leave {share} of the demand to the spot markets.",
            buying=buying,
            share=percent(spot / demand),
        )
        yield say(
            "Customers then pay {price} {unit} on average, of which {margin} is profit.",
            price=price(plan.breakdown.revenue / demand),
            unit=tables.per_mwh,
            margin=price((plan.expected_profit or 0) / demand),
        )


def _breakdown(tables: PlanTables) -> Table:
    parts = tables.breakdown() | {tables.say("Expected profit"): tables.plan.expected_profit or 0}
    return Table(
        [tables.say("Item"), tables.per_day], [[name, money(value)] for name, value in parts.items()]
    )


def _sections(tables: PlanTables) -> Iterator[Section]:
    plan, say, charts = tables.plan, tables.say, PlanCharts(tables)
    catalog = say(
        "Discounts are off the catalog price of {price} {unit}.",
        price=price(tables.scenario.retail.catalog_price),
        unit=tables.per_mwh,
    )
    yield Section(say("What to charge"), catalog, [charts.prices()], [tables.tariffs()])
    note = say("Loads are of a whole class, before and after it answers the tariffs.")
    if len(plan.customers) > MOST_CLASSES:
        note += " " + say("The {count} largest classes are drawn.", count=MOST_CLASSES)
    yield Section(say("How customers answer"), note, [charts.choices(), *charts.loads()])
    if plan.breakdown:
        yield Section(
            say("What to buy"),
            say("The workbook has each period's volumes."),
            [charts.purchases()],
            [tables.purchases()],
        )
        yield Section(say("Where the money goes"), "", [charts.revenue_to_profit()], [_breakdown(tables)])
        note = say(
            "The same plan, settled at each price day of the history. Bad days are the worst {tail}.",
            tail=tail(plan.confidence),
        )
        yield Section(say("What could go wrong"), note, [charts.daily_profit()])
    if plan.marginal_cost:
        limits = [tables.binding_limits()] if plan.binding_limits else []
        note = say("Worth is counted in the objective: expected profit, less the aversion times CVaR.")
        yield Section(say("What holds the plan back"), note, [charts.marginal_cost()], limits)
    if plan.search and plan.search.history:
        effort = {
            "candidates": f"{plan.search.evaluations:,}",
            "seconds": f"{plan.search.seconds:.1f}",
            "seed": plan.search.seed,
        }
        note = say("{candidates} sets of tariffs were tried in {seconds} s, from seed {seed}.", **effort)
        yield Section(say("How it was found"), note, [charts.search()])
