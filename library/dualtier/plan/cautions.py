"""What a trader should know before acting on a plan."""

from collections.abc import Iterator

from dualtier.documents.findings import Notice
from dualtier.model import Model
from dualtier.plan.schema import Plan

_ON_THE_BOUND = 1e-4  # of the tariff's range
_CUT_SHORT = {
    "time_limit": "The search ran out of time, so a better plan may exist. Give it longer.",
    "cancelled": "The search was stopped before its end, so a better plan may exist.",
    "effort_limit": "The search was still gaining when it reached its limit. Try other seeds.",
}
START_NOT_FEASIBLE = Notice(
    code="start_not_feasible",
    message="The tariffs of start_from break a rule of this scenario, so they could not have been kept. "
    "Evaluate them to see which.",
)


def plan_warnings(model: Model, plan: Plan) -> list[Notice]:
    return [*model.warnings, *_cut_short(plan), *_tariffs_on_bounds(model, plan), *_expected_loss(plan)]


def _cut_short(plan: Plan) -> Iterator[Notice]:
    if plan.search and plan.search.stop_reason in _CUT_SHORT:
        yield Notice(code="search_cut_short", message=_CUT_SHORT[plan.search.stop_reason])


def _tariffs_on_bounds(model: Model, plan: Plan) -> Iterator[Notice]:
    for term, value in zip(model.menu.terms, model.menu.row(plan.tariffs), strict=True):
        for side, limit in (("lowest", term.low), ("highest", term.high)):
            if abs(value - limit) < _ON_THE_BOUND * (term.high - term.low):
                message = f"{term.label} is at {limit:g}, the {side} that retail.{term.constraint} allows."
                yield Notice(code="tariff_on_bound", message=message, pointer=term.pointer)


def _expected_loss(plan: Plan) -> Iterator[Notice]:
    if plan.expected_profit is not None and plan.expected_profit < 0:
        message = f"The plan is expected to lose {-plan.expected_profit:,.0f} {plan.currency} a day."
        yield Notice(code="expected_loss", message=message)
