"""What a trader should know before acting on a plan."""

from collections.abc import Iterator

import numpy as np

from dualtier.documents.findings import TOLERANCE, Notice, pointer
from dualtier.documents.messages import _, listed
from dualtier.planning.model import Model
from dualtier.planning.plan.schema import Plan
from dualtier.planning.plan.windfall import about_windfall, in_all
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.supply import Settlement
from dualtier.planning.purchase.violations import shut_out_offers
from dualtier.scenario.packages import package_name

_ON_THE_BOUND = 1e-4  # of the tariff's range
_CUT_SHORT = {
    "time_limit": _("The search ran out of time, so a better plan may exist. Give it longer."),
    "cancelled": _("The search was stopped before its end, so a better plan may exist."),
    "effort_limit": _("The search was still gaining when it reached its limit. Try other seeds."),
}
START_NOT_FEASIBLE = Notice(
    code="start_not_feasible",
    message=_(
        "The tariffs of start_from break a rule of this scenario, so they could not have been kept. "
        "Evaluate them to see which."
    ),
)


def plan_warnings(model: Model, plan: Plan, settled: Settlement | None) -> list[Notice]:
    return [
        *model.warnings,
        *(cut_short(plan.search.stop_reason) if plan.search else ()),
        *(about_windfall(model, settled) if settled else ()),
        *_shut_out(model, plan),
        *_packages_not_taken(plan),
        *_fixed_price_above_the_cap(model, plan),
        *_tariffs_on_bounds(model, plan),
        *_expected_loss(model, plan),
    ]


def cut_short(stop_reason: str | None) -> Iterator[Notice]:
    if stop_reason in _CUT_SHORT:
        yield Notice(code="search_cut_short", message=_CUT_SHORT[stop_reason])


def _shut_out(model: Model, plan: Plan) -> Iterator[Notice]:
    for contract, message in shut_out_offers(ContractLimits.of(model.supply, np.array(plan.demand))):
        yield Notice(code="offer_shut_out", message=message, pointer=pointer("market", "contracts", contract))


def _packages_not_taken(plan: Plan) -> Iterator[Notice]:
    if plan.not_worth_offering:
        message = _(
            "Not worth offering: {packages}. Almost nobody takes them at these tariffs.",
            packages=listed(map(package_name, plan.not_worth_offering)),
        )
        yield Notice(code="not_worth_offering", message=message, pointer="/retail/packages")


def _fixed_price_above_the_cap(model: Model, plan: Plan) -> Iterator[Notice]:
    cap = model.supply.rules.price_cap
    for term, value in zip(model.menu.terms, model.menu.row(plan.tariffs), strict=True):
        if cap is not None and term.is_whole_price and (price := term.price(value) or 0) > cap + TOLERANCE:
            message = _(
                "The fixed price, {price:,.2f}, is above the month's price cap. Customers pay {cap:,.2f}.",
                price=price,
                cap=cap,
            )
            yield Notice(code="above_price_cap", message=message, pointer="/month/price_cap")


def _tariffs_on_bounds(model: Model, plan: Plan) -> Iterator[Notice]:
    meaningless = plan.not_worth_offering if plan.search else []
    for term, value in zip(model.menu.terms, model.menu.row(plan.tariffs), strict=True):
        for side, limit in ((_("lowest"), term.low), (_("highest"), term.high)):
            on_it = abs(value - limit) < _ON_THE_BOUND * (term.high - term.low)
            if on_it and term.path[0] not in meaningless:
                message = _(
                    "{tariff} is at {limit:g}, the {side} that {field} allows.",
                    tariff=term.label,
                    limit=limit,
                    side=side,
                    field=term.limited_by,
                )
                yield Notice(code="tariff_on_bound", message=message, pointer=term.pointer)


def _expected_loss(model: Model, plan: Plan) -> Iterator[Notice]:
    if plan.expected_profit is not None and plan.expected_profit < 0:
        message = _("The plan is expected to lose {money}.", money=in_all(-plan.expected_profit, model))
        yield Notice(code="expected_loss", message=message)
