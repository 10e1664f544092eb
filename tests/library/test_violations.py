import pytest

import dualtier
from tests.support.cases import case, changed, some_tariffs

TARIFFS = some_tariffs("tiny-home")
DEMAND = [60.26028344, 100.43545593, 140.5292635, 100.43545593]  # under them, from the known answers


def test_a_tariff_outside_its_range_is_scored_and_named():
    plan = dualtier.evaluate(case("tiny-home"), changed(TARIFFS, {"/fixed/discount": 160}))
    [violation] = plan.violations
    assert (plan.feasible, violation.constraint, violation.package) == (False, "discount", "fixed")
    assert violation.amount == pytest.approx(10)
    assert plan.objective is not None


def test_a_floor_above_its_cap_is_a_violation():
    tariffs = changed(some_tariffs("tiny"), {"/capped/floor": 400, "/capped/cap": 390})
    amounts = {each.constraint: each.amount for each in dualtier.evaluate(case("tiny"), tariffs).violations}
    assert amounts["floor_above_cap"] == pytest.approx(10)


def test_a_traders_volumes_are_held_to_the_contract_limits():
    scenario = case("tiny-home", {"/market/contracts/0/max_volume": 50, "/market/min_contract_share": 0.5})
    plan = dualtier.evaluate(scenario, TARIFFS, {"home": [70, 0, 0, 0]})
    assert {each.constraint: each.amount for each in plan.violations} == pytest.approx(
        {"max_contract_share": 70 - DEMAND[0], "min_contract_share": sum(DEMAND) / 2 - 70, "max_volume": 20}
    )
    assert plan.spot.surplus == pytest.approx([70 - DEMAND[0], 0, 0, 0])


def test_limits_in_conflict_leave_no_objective_and_name_each_other():
    plan = dualtier.evaluate(case("tiny-home", {"/market/contracts/0/min_volume": 500}), TARIFFS)
    [violation] = plan.violations
    assert (plan.feasible, plan.objective, plan.contracts) == (False, None, None)
    assert (violation.constraint, violation.contract) == ("min_volume", "home")
    assert violation.conflicts_with == ["max_contract_share"]
    assert violation.amount == pytest.approx(500 - sum(DEMAND))


def test_a_load_that_falls_to_nothing_is_a_violation():
    scenario = case("tiny-home", {"/customers/0/self_elasticity": -3})
    plan = dualtier.evaluate(scenario, changed(TARIFFS, {"/fixed/discount": -200}))
    assert ("positive_load", "all", "fixed") in [
        (each.constraint, each.customer, each.package) for each in plan.violations
    ]


def test_with_no_feasible_plan_the_search_says_which_class_and_how_close_it_came():
    # Of two packages, one is worst on each indicator, so their utilities sum to 1 at most, unless they tie.
    changes = {"/retail/choice": {"model": "relative", "min_utility": 0.95}}
    with pytest.raises(dualtier.NoFeasiblePlan, match='For class "all"') as raised:
        dualtier.solve(case("tiny-home", changes))
    assert {(each.constraint, each.customer) for each in raised.value.violations} == {("min_utility", "all")}
    assert all(0 < each.amount < 0.95 for each in raised.value.violations)


def test_with_no_feasible_plan_the_search_says_which_contract():
    with pytest.raises(dualtier.NoFeasiblePlan) as raised:
        dualtier.solve(case("tiny-home", {"/market/contracts/0/min_volume": 1000}))
    [violation] = raised.value.violations
    assert violation.contract == "home"
    assert 1000 - (63 + 120 + 160 + 120) <= violation.amount < 600  # max_load caps the demand
