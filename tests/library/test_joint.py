from itertools import product

import numpy as np
import pytest

import dualtier
from tests.support.cases import answers, case, changed, some_tariffs
from tests.support.made_up import random_scenario, random_tariffs
from tests.support.textbook import Textbook

JOINT = {"/market/inter_spot_strategy": "joint"}


def two_markets(seed, **sizes):
    scenario = random_scenario(seed, **sizes)
    home = np.array(scenario["market"]["intra_spot_price"])
    away = home + np.random.default_rng(seed).normal(0, 90, home.shape)
    for offer in scenario["market"]["contracts"]:
        offer["min_volume"] = 0
    return changed(scenario, {"/market/inter_spot_price": away.tolist(), "/market/min_contract_share": 0})


def at_the_plans_share(scenario, plan):
    return dualtier.evaluate(
        changed(scenario, {"/market/inter_spot_share": plan.inter_spot_share}), plan.tariffs
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_share_on_a_grid_beats_the_one_chosen_for_given_tariffs(seed):
    scenario = changed(two_markets(seed, periods=2), JOINT)
    tariffs = random_tariffs(scenario, 0)
    books = [Textbook(scenario, share) for share in product(np.linspace(0, 1, 6), repeat=2)]
    on_the_grid = [book.best_objective(*book.sales(tariffs)) for book in books]

    plan = dualtier.evaluate(scenario, tariffs)

    book = Textbook(scenario, plan.inter_spot_share)
    assert plan.objective == pytest.approx(book.best_objective(*book.sales(tariffs)), rel=1e-7)
    assert plan.objective >= max(on_the_grid) - 1e-6 * abs(plan.objective)


@pytest.mark.parametrize("seed", range(6))
def test_the_share_is_chosen_for_a_traders_own_volumes_too(seed):
    scenario = changed(two_markets(seed, periods=2, contracts=1), JOINT | {"/market/held_contracts": []})
    tariffs, volumes = random_tariffs(scenario, 0), [[0.001, 0.003]]
    books = [Textbook(scenario, share) for share in product(np.linspace(0, 1, 11), repeat=2)]
    best = max(book.settle(*book.sales(tariffs), volumes).objective for book in books)
    plan = dualtier.evaluate(scenario, tariffs, {"offer 0": volumes[0]})
    assert plan.contracts[0].volume == volumes[0]
    assert plan.objective >= best - 1e-6 * abs(best)


@pytest.mark.parametrize("seed", range(8))
def test_joint_is_never_worse_than_per_period_and_its_figures_belong_to_its_share(seed):
    scenario = two_markets(seed, periods=96 if seed == 0 else None)
    if seed % 2:
        scenario["retail"]["steps"] = {"price": 2, "ratio": 0.05}
    plan = dualtier.solve(changed(scenario, JOINT), seed=seed)
    assert plan.feasible
    assert plan.objective >= dualtier.solve(scenario, seed=seed).objective
    assert plan.objective == pytest.approx(at_the_plans_share(scenario, plan).objective, rel=1e-9)


def test_the_share_chosen_for_a_traders_volumes_keeps_them_within_the_cap():
    for seed in range(25):
        scenario = changed(
            two_markets(seed, periods=3, contracts=2), JOINT | {"/retail/packages": ["split", "fixed"]}
        )
        plan = dualtier.evaluate(scenario, random_tariffs(scenario, 0))
        again = dualtier.evaluate(scenario, plan.tariffs, {each.name: each.volume for each in plan.contracts})
        assert again.feasible
        assert again.objective >= plan.objective - 1e-4 * abs(plan.objective)


def test_joint_keeps_to_floors_on_utility():
    scenario = case("month-tight", JOINT)
    plan = dualtier.solve(scenario)
    utilities = [package.utility for customer in plan.customers for package in customer.packages.values()]
    assert min(utilities) >= 0.25 - 1e-9
    assert at_the_plans_share(scenario, plan).feasible
    assert plan.objective > answers("month-tight")["record"]


def test_evaluating_finds_the_share_that_a_separate_implementation_did():
    for known in answers("month-joint")["evaluations"]:
        assert dualtier.evaluate(case("month-joint"), known["tariffs"]).objective >= known["objective"] * (
            1 - 1e-7
        )


def test_a_share_that_is_given_is_kept_whatever_the_strategy():
    share = [0.1, 0.2, 0.3, 0.4]
    scenario = case("tiny", JOINT | {"/market/inter_spot_share": share})
    assert dualtier.solve(scenario).inter_spot_share == share
    assert dualtier.evaluate(scenario, some_tariffs("tiny")).inter_spot_share == share


def test_with_no_second_market_there_is_no_share_to_choose():
    assert dualtier.solve(case("tiny-home", JOINT)).inter_spot_share == [0] * 4
