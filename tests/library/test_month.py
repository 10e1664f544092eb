"""The plan of a month, against a second implementation and against what must hold of any."""

import numpy as np
import pytest

import dualtier
from dualtier.planning.model import Model
from dualtier.planning.search.evaluator import Effort, Evaluator
from dualtier.scenario.consistency import check_scenario
from tests.support.cases import REMOVED, answers, case, changed, some_tariffs
from tests.support.made_up import random_month, random_tariffs
from tests.support.textbook_month import TextbookMonth

SEEDS = range(80)


def close(expected, scale=1):
    return pytest.approx(expected, rel=1e-6, abs=1e-6 * scale)


def codes(result):
    return [warning.code for warning in result.warnings]


def one_period_a_price(contracts, load, **market):
    """Nobody leaves and nobody moves load, so the demand is the base load."""
    return {
        "name": "By hand",
        "market": {"intra_spot_price": [[400] * len(load)], "contracts": contracts, **market},
        "retail": {
            "catalog_price": 450,
            "bands": ["all"] * len(load),
            "packages": ["fixed"],
            "discount": {"min": 0, "max": 100},
        },
        "customers": [
            {
                "name": "all",
                "base_load": load,
                "self_elasticity": 0,
                "weights": {"price": 1, "risk": 0, "comfort": 0},
            }
        ],
    }


FLAT = {"name": "flat", "tier": "intra", "base_price": 390, "fixed_shape": True}
FIXED = {"fixed": {"discount": 40}}


def test_the_months_and_the_premium_are_those_of_a_separate_implementation():
    model, known = Model(check_scenario(case("tiny-month"))), answers("tiny-month")["months"]
    assert model.supply.spot.intra_price == close(np.array(known["intra"]))
    assert model.supply.load_factor == close(known["load_factor"])
    assert model.retail.customers.premium == close(np.array(known["premium"]))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_figure_is_the_textbooks_under_every_rule(seed):
    scenario = random_month(seed)
    plan = dualtier.evaluate(scenario, tariffs := random_tariffs(scenario, seed))
    book = TextbookMonth(scenario, plan.inter_spot_share)
    sales = demand, revenue, _ = book.sales(tariffs)
    assert (plan.demand, plan.revenue_by_day) == (close(demand), close(revenue))
    if (best := book.best_objective(*sales)) is None:
        assert (plan.objective, plan.feasible) == (None, False)
        return
    assert plan.objective == close(best, scale=revenue.mean() / 10)
    assert plan.profit_by_day == close(book.settle(*sales, [each.volume for each in plan.contracts]).profit)
    assert sum(value for _, value in plan.breakdown) == close(plan.expected_profit)


@pytest.mark.parametrize("seed", SEEDS[:25])
def test_a_bound_is_never_below_the_exact_value(seed):
    evaluator = Evaluator(Model(check_scenario(random_month(seed))), Effort())
    genes = evaluator.encoding.sample(np.random.default_rng(seed), 1, 12)
    population = evaluator.tighten(evaluator.evaluate(genes), gap=0)
    exact = np.array([evaluator.program.solve(rhs).objective for rhs in population.rhs[0]])
    assert (population.fitness[0] >= exact - 1e-7 * np.abs(exact).max()).all()


@pytest.mark.parametrize("seed", SEEDS[:25])
def test_a_refund_never_raises_the_objective(seed):
    scenario = random_month(seed, contracts=2)
    scenario["market"]["min_contract_share"] = 0
    for offer in scenario["market"]["contracts"]:
        offer["min_volume"] = 0
    refunds = [None, *({"threshold": -20 + 3 * seed, "share": share} for share in (0.4, 1))]
    tariffs = random_tariffs(scenario, seed)
    none, some, whole = (
        dualtier.evaluate(changed(scenario, {"/month/margin_refund": each}), tariffs).objective
        for each in refunds
    )
    assert none + 1e-6 >= some >= whole - 1e-6


def test_the_search_reaches_the_reference_of_the_tiny_month():
    assert dualtier.solve(case("tiny-month")).objective >= answers("tiny-month")["reference"] * (1 - 1e-4)


def test_joint_finds_the_share_that_a_grid_of_the_textbook_finds():
    scenario = random_month(3, days=6, periods=1, contracts=1, classes=1)
    scenario["market"] |= {
        "inter_spot_price": [[500], [210], [420], [150], [380], [260]],
        "intra_spot_price": [[200], [450], [260], [520], [330], [400]],
        "inter_spot_strategy": "joint",
        "max_contract_share": 0.3,
        "min_contract_share": 0,
        "held_contracts": [],
    }
    scenario["retail"]["packages"], scenario["risk"] = (
        ["capped", "linked"],
        {"confidence": 0.8, "aversion": 1},
    )
    scenario["month"] |= {"margin_refund": {"threshold": 30, "share": 0.7}, "drift": {"price_level": 0.02}}
    plan = dualtier.evaluate(scenario, tariffs := random_tariffs(scenario, 0))
    books = [TextbookMonth(scenario, [share]) for share in np.linspace(0, 1, 41)]
    on_the_grid = [book.best_objective(*book.sales(tariffs)) for book in books]
    own = TextbookMonth(scenario, plan.inter_spot_share)
    assert np.ptp(on_the_grid) > 0.01 * abs(plan.objective)
    assert plan.objective >= max(on_the_grid) - 1e-6 * abs(plan.objective)
    assert plan.objective == close(own.best_objective(*own.sales(tariffs)))


def test_a_joint_search_of_a_month_beats_the_share_chosen_period_by_period():
    joint = dualtier.solve(scenario := case("tiny-month", {"/market/inter_spot_strategy": "joint"}))
    book = TextbookMonth(scenario, joint.inter_spot_share)
    assert joint.objective > answers("tiny-month")["reference"] * 1.001
    assert joint.objective == close(book.best_objective(*book.sales(joint.tariffs.model_dump())))


def test_evaluating_under_joint_stops_when_it_is_told_to():
    seen, scenario = [], case("tiny-month", {"/market/inter_spot_strategy": "joint"})
    plan = dualtier.evaluate(
        scenario, some_tariffs("tiny-month"), on_progress=seen.append, cancelled=lambda: True
    )
    assert (len(seen), plan.feasible, codes(plan)[-1]) == (1, True, "search_cut_short")


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_load_sold_at_the_marginal_cost_leaves_the_objective_as_it_is(seed):
    scenario = random_month(seed, contracts=2)
    plan = dualtier.evaluate(scenario, tariffs := random_tariffs(scenario, seed))
    book = TextbookMonth(scenario, plan.inter_spot_share)
    demand, revenue, premium = book.sales(tariffs)
    for period, cost in enumerate(plan.marginal_cost or ()):
        step = 1e-4 * demand[period]
        more, same, less = (
            book.best_objective(
                demand + side * step * (np.arange(len(demand)) == period),
                revenue + side * step * cost * book.factor,
                premium,
            )
            for side in (1, 0, -1)
        )
        # The objective is concave, so at a kink both sides lose. A wrong price would gain on one.
        assert max(more, less) - same < 0.05 * step + 1e-6
    assert plan.marginal_cost or plan.objective is None


def test_a_flat_offer_is_held_to_the_lowest_load_unless_the_cap_is_above_one():
    volumes = [
        dualtier.evaluate(one_period_a_price([FLAT], [10, 30], max_contract_share=cap), FIXED)
        .contracts[0]
        .volume
        for cap in (1, 1.5, 2)
    ]
    assert volumes == [close([10, 10]), close([15, 15]), close([20, 20])]
    shaped = one_period_a_price([FLAT | {"fixed_shape": False}], [10, 30], max_contract_share=2)
    assert dualtier.evaluate(shaped, FIXED).contracts[0].total == close(40)


def test_one_period_with_no_room_shuts_out_a_flat_offer_and_the_plan_says_so():
    held = [{"name": "held", "volume": 10, "price": 380}]
    plan = dualtier.evaluate(scenario := one_period_a_price([FLAT], [30, 10], held_contracts=held), FIXED)
    [shut_out] = [each for each in plan.warnings if each.code == "offer_shut_out"]
    assert (plan.contracts[0].total, plan.held_volume, "12:00" in shut_out.message) == (0, [10, 10], True)
    [conflict] = dualtier.evaluate(changed(scenario, {"/market/min_contract_share": 0.75}), FIXED).violations
    assert (conflict.amount, conflict.conflicts_with) == (close(10), ["fixed_shape"])
    assert shut_out.message in conflict.message


def test_a_minimum_of_fixed_shape_conflicts_in_one_period_though_the_day_has_room():
    [conflict] = dualtier.evaluate(
        one_period_a_price([FLAT | {"min_volume": 30}], [10, 30]), FIXED
    ).violations
    assert (conflict.constraint, conflict.period, conflict.amount) == ("min_volume", 0, close(5))


def test_overlapping_shapes_are_packed_as_tightly_as_they_can_be():
    curves = {"middle": [0, 1, 1, 0], "early": [1, 1, 0, 0], "late": [0, 0, 1, 1]}
    offers = [FLAT | {"name": name, "preference_curve": curve} for name, curve in curves.items()]
    plan = dualtier.evaluate(one_period_a_price(offers, [10] * 4, min_contract_share=1), FIXED)
    assert [each.total for each in plan.contracts] == close([0, 20, 20])


def test_given_volumes_off_a_fixed_shape_break_it():
    [broken] = dualtier.evaluate(one_period_a_price([FLAT], [10, 30]), FIXED, {"flat": [4, 10]}).violations
    assert (broken.constraint, broken.amount) == ("fixed_shape", close(3))


def test_a_flat_price_bought_in_the_dear_hours_alone_is_too_good_to_be_true():
    scenario = one_period_a_price([FLAT | {"fixed_shape": False}], [10, 10], intra_spot_price=[[200, 600]])
    plan = dualtier.evaluate(scenario, FIXED)
    [warning] = [each for each in plan.warnings if each.code == "contracts_below_spot"]
    assert (plan.expected_profit, plan.margin, plan.load_kept) == close((2300, 115, 1))
    assert "2,100 CNY a day, which is 91% of the expected profit" in warning.message
    assert "set fixed_shape" in warning.message
    fair = dualtier.evaluate(changed(scenario, {"/market/contracts/0/fixed_shape": True}), FIXED)
    assert "contracts_below_spot" not in codes(fair)


def windfall(result):
    return next((each.message for each in result.warnings if each.code == "contracts_below_spot"), None)


def test_the_windfall_is_what_the_refund_leaves_of_it():
    still = {"price_level": 0, "load": 0}
    month = {"days": 10, "drift": still, "margin_refund": {"threshold": 0, "share": 0.75}}
    scenario = one_period_a_price([FLAT | {"base_price": 360}], [10, 10]) | {"month": month}
    # Of 20 MWh a day, 40 under spot and sold at 20 over it, a quarter is kept.
    plan = dualtier.evaluate(scenario, {"fixed": {"discount": 30}})
    assert "2,000 CNY a month, which is 67% of the expected profit" in windfall(plan)
    assert "fixed_shape" not in windfall(plan)  # which this offer has already


@pytest.mark.parametrize(
    ("price", "discount", "warns"), [(388, 45, True), (388, 10, False), (396, 49, False)]
)
def test_a_gap_of_a_few_percent_is_warned_of_where_it_makes_most_of_the_margin(price, discount, warns):
    scenario = one_period_a_price([FLAT | {"base_price": price}], [10, 10])
    assert bool(windfall(dualtier.evaluate(scenario, {"fixed": {"discount": discount}}))) == warns


def test_every_study_repeats_that_its_plan_is_too_good_to_be_true():
    offers = [FLAT | {"fixed_shape": False}]
    scenario = one_period_a_price(offers, [10, 10], intra_spot_price=[[200, 600]] * 3)
    plan = dualtier.solve(scenario)
    studies = [
        dualtier.frontier(scenario, [0, 1]),
        dualtier.backtest(scenario, 1, 1),
        dualtier.stress(scenario, plan),
        dualtier.quote(scenario, plan, [1, 1]),
        dualtier.quote_many(scenario, plan, [{"name": "A", "load": [1, 1]}]),
    ]
    assert all("2,100 CNY a day" in windfall(each) for each in studies)


def test_a_package_that_nobody_takes_is_marked_and_its_bounds_are_not_reported():
    plan = dualtier.solve(
        case("tiny-month", {"/retail/fee": {"min": 100, "max": 101}, "/month/price_cap": None})
    )
    assert plan.not_worth_offering == ["indexed"]
    assert "not_worth_offering" in codes(plan)
    assert "/retail/fee" not in [each.pointer for each in (*plan.warnings, *plan.binding_limits)]


@pytest.mark.parametrize("steps", [None, {"price": 7, "ratio": 0.1}])
def test_no_fixed_price_is_listed_above_the_cap(steps):
    scenario = one_period_a_price([], [10, 30]) | {"month": {"price_cap": 415}}
    scenario["retail"]["steps"] = steps
    assert dualtier.solve(scenario).tariffs.fixed.discount == close(35)


@pytest.mark.parametrize("start", [None, {"fixed": {"discount": 0}}])
def test_a_cap_between_two_steps_is_reached_and_the_plan_says_what_is_paid(start):
    scenario = one_period_a_price([], [10, 30]) | {"month": {"price_cap": 412, "drift": {"load": 0}}}
    scenario["retail"]["steps"] = {"price": 7}
    plan = dualtier.solve(scenario, start_from=start)
    assert (plan.tariffs.fixed.discount, plan.margin) == close((35, 412 - 400))
    assert "above_price_cap" in codes(plan)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"/customers/0/load_history": [[1, 2, 3, 4]]}, "/customers/0/load_history"),
        ({"/customers/0/load_history/1": [1, 2]}, "/customers/0/load_history/1"),
        ({"/customers/0/load_history": [[0] * 4] * 3}, "/customers/0/load_history"),
        ({"/customers/0/load_history": REMOVED}, "/customers/0/base_load"),
        ({"/month": REMOVED}, "/customers/0/load_history"),
        ({"/month/cover/min": 0.9}, "/month/cover"),
        ({"/month/cover/max": 105}, "/month/cover/max"),
        ({"/month/expected_price": [300]}, "/month/expected_price"),
        ({"/market/dates/0": "2026-03-01"}, "/market/dates"),
        ({"/market/max_contract_share": 1.2}, "/market/max_contract_share"),
        ({"/retail/choice/rival_fee": REMOVED}, "/retail/choice/rival_price"),
        ({"/risk/measure": "spot_cost"}, "/risk/measure"),
    ],
)
def test_a_month_that_does_not_fit_together_is_refused_at_the_field(changes, pointer):
    with pytest.raises(dualtier.InvalidInput) as refused:
        dualtier.solve(case("tiny-month", changes))
    assert [fault.pointer for fault in refused.value.faults] == [pointer]


@pytest.mark.parametrize("retention", [0.05, 0.9, 0.999])
def test_retention_moves_shares_as_in_the_textbook_and_leaves_utilities_alone(retention):
    usual = case("tiny-month")
    scenario = case("tiny-month", {"/retail/choice/retention": retention})
    tariffs = random_tariffs(scenario, 0)
    plan, without = (dualtier.evaluate(each, tariffs) for each in (scenario, usual))
    assert plan.demand == close(TextbookMonth(scenario, plan.inter_spot_share).sales(tariffs)[0])
    assert (plan.load_kept > without.load_kept) == (retention > 0.5)
    assert plan.tables()["customers"]["utility"] == close(without.tables()["customers"]["utility"])


def test_an_offers_hours_are_a_fixed_shape_that_is_zero_outside_them():
    scenario = dualtier.example("month")
    block = {"name": "evening", "tier": "intra", "base_price": 100, "max_volume": 10}
    curve = [float(hour >= 22 or hour < 1 or 17 <= hour < 19) for hour in range(24)]
    plans = []
    for shape in ({"hours": "17:00-19:00，22:00-01:00"}, {"preference_curve": curve, "fixed_shape": True}):
        scenario["market"]["contracts"] = [block | shape]
        scenario["retail"] |= {"packages": ["fixed"], "band_order": None}
        plans.append(dualtier.evaluate(scenario, {"fixed": {"discount": 50}}))
    assert plans[0].contracts[0].volume == close(2 * np.array(curve))
    assert plans[0].objective == close(plans[1].objective)


@pytest.mark.parametrize("hours", ["evening", "17:00-22:00", "18:00-18:00"])
def test_hours_that_are_not_whole_periods_are_a_fault_at_their_field(hours):
    with pytest.raises(dualtier.InvalidInput) as error:
        check_scenario(case("tiny-month", {"/market/contracts/0/hours": hours}))
    assert [each.pointer for each in error.value.faults] == ["/market/contracts/0/hours"]
