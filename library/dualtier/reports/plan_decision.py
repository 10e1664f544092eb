"""A plan in a few sentences: what to charge, beside today's tariffs, who leaves, and what to buy."""

from collections.abc import Iterator

from dualtier.documents.messages import template
from dualtier.planning.plan.sources import sources
from dualtier.reports.blocks import percent, price
from dualtier.reports.plan_tables import PlanTables
from dualtier.scenario.warnings import FOR_RENEWALS

_SMALLEST_TRADE = 1  # MWh


def decision(tables: PlanTables) -> Iterator[str]:
    plan, say = tables.plan, tables.say
    if not plan.feasible:
        yield say("These decisions cannot be used as they stand: they break the rules listed below.")
    if any(plan.demand):
        yield _selling(tables)
    yield from _today(tables)
    yield from _leavers(tables)
    if plan.breakdown and any(plan.demand):
        yield _buying(tables)
    if "/retail/choice/retention" in tables.scenario.assumed:
        yield say(FOR_RENEWALS)


def _selling(tables: PlanTables) -> str:
    say, offered = tables.say, tables.price_list.in_brief()
    most_taken = max(tables.taken, key=tables.taken.__getitem__)
    return say.sentences(
        say("Sell, in {unit}: {tariffs}.", unit=tables.horizon.per_mwh, tariffs=say("; ").join(offered))
        if offered
        else None,
        say(
            "The package most taken is “{package}”, with {share}.",
            package=say.package(most_taken),
            share=percent(tables.taken[most_taken]),
        )
        if len(offered) != 1
        else None,
    )


def _today(tables: PlanTables) -> Iterator[str]:
    say, horizon, current = tables.say, tables.horizon, tables.plan.current
    fixed, fee = tables.scenario.retail.current_price, tables.scenario.retail.current_fee
    tariffs = [
        *([] if fixed is None else [say("a fixed price of {price}", price=price(fixed))]),
        *([] if fee is None else [say("a fee of {fee} over spot", fee=price(fee))]),
    ]
    if tariffs:
        yield say.sentences(
            say("Today you charge {tariffs}.", tariffs=say.listed(tariffs)),
            say(
                "With its own best purchases, that would keep {kept} of the load and make {profit} {unit}, "
                "or {bad} in the worst {tail}.",
                kept=percent(current.load_kept),
                profit=horizon.money(current.expected_profit),
                unit=horizon.money_unit,
                bad=horizon.money(current.bad_day_profit),
                tail=horizon.tail,
            )
            if current and current.expected_profit is not None
            else None,
        )


def _leavers(tables: PlanTables) -> Iterator[str]:
    say, leaving = tables.say, []
    for outcome, given in zip(tables.plan.customers, tables.scenario.customers, strict=True):
        if outcome.lost_share > 0.5:
            leaving.append(
                say(
                    template("{share} of “{name}” (customers: {count:,})")
                    if given.members
                    else template("{share} of “{name}”"),
                    share=percent(outcome.lost_share),
                    name=outcome.name,
                    count=len(given.members),
                )
            )
    if leaving:
        yield say("Most of these classes leave for the rival: {classes}.", classes=say.listed(leaving))


def _buying(tables: PlanTables) -> str:
    say, horizon, used, demand = tables.say, tables.horizon, sources(tables.plan), sum(tables.plan.demand)
    offers: list[str] = []
    too_small: list[str] = []
    for each in (each for each in used if each.contract and each.total):
        is_tradable = round(each.total * horizon.days, 2) >= _SMALLEST_TRADE
        words = say("{volume} MWh of “{name}”", volume=horizon.energy(each.total), name=each.contract)
        (offers if is_tradable else too_small).append(words)
    spot = sum(each.total for each in used if each.kind.endswith("spot")) / demand
    surplus = -sum(each.total for each in used if each.kind == "surplus") / demand
    return say.sentences(
        horizon.either(
            template("Each day, buy {offers}."),
            template("For the month, buy {offers}."),
            offers=say.listed(offers),
        )
        if offers
        else say("Sign no new contract."),
        say("Leave {share} of the demand to the spot markets.", share=percent(spot)),
        say("Sell back a surplus of {share} of it in other periods.", share=percent(surplus))
        if surplus
        else None,
        say("The figures count {offers}, which is too small to trade.", offers=say.listed(too_small))
        if too_small
        else None,
    )
