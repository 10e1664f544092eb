"""Steps, a band order, bounds, and starting from yesterday's tariffs."""

from decimal import Decimal
from itertools import product

import pytest

import dualtier
from tests.support.cases import REMOVED, answers, case, changed, some_tariffs
from tests.support.textbook import Textbook


def best_by_brute_force(scenario, candidates):
    book = Textbook(scenario, [0] * 4)
    return max(book.best_objective(*book.sales(tariffs)) for tariffs in candidates)


def numbers_in(tariffs):
    for key, value in tariffs.items():
        yield from numbers_in(value) if isinstance(value, dict) else [(key, value)]


@pytest.mark.parametrize("step", [4, 7, 25])
def test_the_best_point_of_the_grid_is_found(step):
    scenario = case("tiny-home", {"/retail/steps": {"price": step}})
    discounts, fees = [each for each in range(5, 151) if each % step == 0], range(0, 61, step)
    grid = [
        {"fixed": {"discount": discount}, "indexed": {"fee": fee}}
        for discount, fee in product(discounts, fees)
    ]
    plan = dualtier.solve(scenario)
    assert plan.tariffs.model_dump() in grid
    assert plan.objective == pytest.approx(best_by_brute_force(scenario, grid), rel=1e-9)


def test_the_best_point_of_the_grid_that_keeps_a_band_order_is_found():
    order = ["peak", "flat", "valley"]  # against the grain, so that it binds
    free = case("tiny-home", {"/retail/packages": ["time_of_use"], "/retail/steps": {"price": 15}})
    grid = [
        {"time_of_use": {"discounts": dict(zip(order, discounts, strict=True))}}
        for discounts in product(range(15, 151, 15), repeat=3)
        if discounts[0] >= discounts[1] >= discounts[2]
    ]
    plan = dualtier.solve(changed(free, {"/retail/band_order": order}))
    assert plan.objective == pytest.approx(best_by_brute_force(free, grid), rel=1e-9)
    assert plan.objective < dualtier.solve(free).objective


def test_tariffs_on_a_grid_read_as_written_keep_the_floors_and_own_every_figure():
    steps = {"price": 0.1, "ratio": 0.01}
    scenario = case("month-tight", {"/retail/steps": steps})
    plan = dualtier.solve(scenario)
    for key, value in numbers_in(plan.tariffs.model_dump()):
        assert Decimal(repr(value)) % Decimal(repr(steps["ratio" if key == "ratio" else "price"])) == 0
    again = dualtier.evaluate(scenario, plan.tariffs)
    assert again.feasible
    assert again.objective == pytest.approx(plan.objective, rel=1e-9)
    assert again.customers == plan.customers
    assert plan.objective > 0.997 * answers("month-tight")["reference"]


def test_bounds_pin_or_widen_single_tariffs_and_stand_in_for_a_range():
    bounds = {
        "fixed": {"discount": {"min": 12.34, "max": 12.34}},
        "indexed": {"fee": {"min": -30, "max": -10}},
    }
    plan = dualtier.solve(case("tiny-home", {"/retail/bounds": bounds, "/retail/fee": REMOVED}))
    assert plan.tariffs.fixed.discount == 12.34
    assert -30 <= plan.tariffs.indexed.fee <= -10


def test_a_bound_on_one_tariff_of_an_order_holds_back_its_neighbours():
    bounds = {
        "capped": {"cap": {"min": 380, "max": 380}},
        "time_of_use": {"discounts": {"peak": {"min": 40, "max": 50}}},
    }
    changes = {"/retail/bounds": bounds, "/retail/band_order": ["valley", "flat", "peak"]}
    tariffs = dualtier.solve(case("tiny", changes)).tariffs
    discounts = tariffs.time_of_use.discounts
    assert tariffs.capped.floor <= tariffs.capped.cap == 380
    assert discounts["valley"] >= discounts["flat"] >= discounts["peak"] >= 40


def test_evaluating_names_each_rule_of_publishing_that_is_broken():
    rules = {
        "/retail/packages": ["fixed", "time_of_use"],
        "/retail/steps": {"price": 0.1},
        "/retail/band_order": ["valley", "peak"],
        "/retail/bounds": {"fixed": {"discount": {"min": 10, "max": 20}}},
    }
    tariffs = {
        "fixed": {"discount": 20.3},
        "time_of_use": {"discounts": {"valley": 7, "flat": 90.02, "peak": 9}},
    }
    plan = dualtier.evaluate(case("tiny-home", rules), tariffs)
    assert {(each.constraint, each.package): each.amount for each in plan.violations} == pytest.approx(
        {("bounds", "fixed"): 0.3, ("steps", "time_of_use"): 0.02, ("band_order", "time_of_use"): 2}
    )


@pytest.mark.parametrize(
    ("field", "value", "pointer", "advice"),
    [
        ("steps", {"price": 200}, "discount", "no multiple of its step"),
        ("steps", {"ratio": 5}, "steps/ratio", "write it as 0.05"),
        ("band_order", ["valley", "paek"], "band_order/1", 'Did you mean "peak"?'),
        ("band_order", ["flat", "flat"], "band_order/1", "is already at"),
        ("bounds", {"indexed": {}}, "bounds/indexed", "is not on the menu"),
        ("bounds", {"fixed": {"discount": {"min": 2, "max": 1}}}, "bounds/fixed/discount", "is above max"),
        ("bounds", {"capped": {"floor": {"min": 460, "max": 470}}}, "bounds/capped/floor", "at most 445"),
        (
            "bounds",
            {"time_of_use": {"discounts": {"top": {"min": 1, "max": 2}}}},
            "bounds/time_of_use/discounts/top",
            "bands",
        ),
        (
            "bounds",
            {"time_of_use": {"discounts": {"peak": {"min": 1, "max": 2, "mx": 2}}}},
            "bounds/time_of_use/discounts/peak/mx",
            'Did you mean "max"?',
        ),
    ],
)
def test_limits_that_leave_no_tariff_are_refused(field, value, pointer, advice):
    with pytest.raises(dualtier.InvalidInput) as raised:
        dualtier.solve(case("tiny", {f"/retail/{field}": value}))
    [fault] = raised.value.faults
    assert fault.pointer == f"/retail/{pointer}"
    assert advice in fault.detail


def test_a_search_from_earlier_tariffs_is_never_worse_than_keeping_them_even_if_cut_short():
    record = answers("month-tight")["evaluations"][-1]
    for limit in (1e-6, None):
        plan = dualtier.solve(case("month-tight"), start_from=record["tariffs"], time_limit_seconds=limit)
        assert plan.objective >= record["objective"] * (1 - 1e-9)


def test_a_search_from_earlier_tariffs_takes_less_effort():
    yesterday = dualtier.solve(case("tiny-edges"))
    today = case("tiny-edges", {"/market/intra_spot_price/0/2": 540})
    afresh, onward = dualtier.solve(today), dualtier.solve(today, start_from=yesterday.tariffs)
    assert onward.objective == pytest.approx(afresh.objective, rel=1e-4)
    assert onward.search.evaluations < afresh.search.evaluations


def test_earlier_tariffs_that_break_a_rule_today_are_only_a_start_and_the_plan_says_so():
    plan = dualtier.solve(
        case("tiny-home"), start_from=changed(some_tariffs("tiny-home"), {"/indexed/fee": 99})
    )
    assert plan.objective == pytest.approx(answers("tiny-home")["reference"], rel=1e-4)
    assert "start_not_feasible" in [warning.code for warning in plan.warnings]


def test_earlier_tariffs_must_be_for_the_same_menu():
    with pytest.raises(dualtier.InvalidInput, match="/start_from/indexed: is missing"):
        dualtier.solve(case("tiny-home"), start_from={"fixed": {"discount": 10}})
