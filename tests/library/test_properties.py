"""What holds for any scenario, tried on seeded random ones."""

import numpy as np
import pytest

import dualtier
from dualtier.optimization.risk import cvar
from dualtier.planning.model import Model
from dualtier.planning.search.evaluator import Effort, Evaluator
from dualtier.scenario.consistency import check_scenario
from tests.support import textbook
from tests.support.cases import REMOVED, case, changed, some_tariffs
from tests.support.made_up import random_scenario, random_tariffs
from tests.support.textbook import Textbook

SEEDS = range(60)


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-5)


@pytest.fixture(scope="module")
def plans():
    """Random scenarios and their plans, less the few whose contract limits conflict."""
    scenarios = [random_scenario(seed) for seed in SEEDS]
    pairs = [(each, dualtier.evaluate(each, random_tariffs(each, 0))) for each in scenarios]
    found = [(scenario, plan) for scenario, plan in pairs if plan.contracts is not None]
    assert len(found) > len(SEEDS) / 2
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_the_objective_is_the_textbooks_and_so_is_the_lack_of_one(seed):
    scenario = random_scenario(seed)
    tariffs = random_tariffs(scenario, 0)
    plan = dualtier.evaluate(scenario, tariffs)
    book = Textbook(scenario, plan.inter_spot_share)
    demand, revenue = book.sales(tariffs)

    assert plan.demand == close(demand)
    assert plan.revenue_by_day == close(revenue)
    best = book.best_objective(demand, revenue)
    assert (plan.feasible, plan.objective) == ((False, None) if best is None else (True, close(best)))


def test_the_plans_figures_follow_from_its_volumes_by_plain_arithmetic(plans):
    for scenario, plan in plans:
        book, volumes = Textbook(scenario, plan.inter_spot_share), [each.volume for each in plan.contracts]
        settled = book.settle(np.array(plan.demand), np.array(plan.revenue_by_day), volumes)
        assert plan.profit_by_day == close(settled.profit)
        assert plan.objective == close(settled.objective)
        assert plan.cvar == close(book.cvar(settled.loss))
        assert plan.bad_day_profit == close(-book.cvar(-settled.profit))


def test_energy_balances_in_every_period(plans):
    for _, plan in plans:
        sources = [
            plan.held_volume,
            plan.spot.intra,
            plan.spot.inter,
            *(each.volume for each in plan.contracts),
        ]
        uses = [
            package.share * np.array(package.load)
            for each in plan.customers
            for package in each.packages.values()
        ]
        assert np.sum(sources, axis=0) - plan.spot.surplus == close(plan.demand)
        assert np.sum(uses, axis=0) == close(plan.demand)


def test_the_breakdown_adds_up_to_the_expected_profit(plans):
    for _, plan in plans:
        assert sum(plan.breakdown.model_dump().values()) == close(plan.expected_profit)


def test_a_plans_own_volumes_score_what_the_plan_does(plans):
    for scenario, plan in plans:
        again = dualtier.evaluate(scenario, plan.tariffs, {each.name: each.volume for each in plan.contracts})
        assert again.feasible
        assert again.objective == close(plan.objective)


def test_no_share_gives_a_period_a_lower_cvar_than_the_one_chosen(plans):
    for scenario, plan in plans:
        book = Textbook(scenario, plan.inter_spot_share)
        for period in range(book.periods):
            others = [book.cvar(book.blend(share)[:, period]) for share in np.linspace(0, 1, 21)]
            assert book.cvar(book.blended[:, period]) <= min(others) + 1e-6


def test_more_risk_aversion_never_raises_expected_profit(plans):
    for scenario, plan in plans:
        timid = changed(scenario, {"/risk/aversion": scenario["risk"]["aversion"] + 2})
        assert dualtier.evaluate(timid, plan.tariffs).expected_profit <= plan.expected_profit + 1e-5


@pytest.mark.parametrize("seed", range(20))
def test_a_bound_is_never_below_the_exact_value(seed):
    scenario = random_scenario(seed, contracts=3)
    model = Model(check_scenario(scenario))
    evaluator, rng = Evaluator(model, Effort()), np.random.default_rng(seed)
    evaluator.tighten(evaluator.evaluate(rng.random((1, 30, len(model.menu.terms)))), gap=0)
    unseen = evaluator.evaluate(rng.random((1, 10, len(model.menu.terms))))

    for genes, bound in zip(unseen.genes[0], unseen.fitness[0], strict=True):
        exact = dualtier.evaluate(scenario, model.menu.tariffs(evaluator.encoding.decode(genes))).objective
        assert exact is None or bound >= exact - 1e-7 * abs(exact)


@pytest.mark.parametrize("seed", range(15))
def test_a_finer_cut_of_the_same_day_changes_nothing_under_the_competitive_model(seed):
    scenario = random_scenario(seed, periods=4)
    scenario["retail"]["choice"] = {"model": "competitive", "rival_price": 430, "price_scale": 20}
    for customer in scenario["customers"]:
        customer["cross_elasticity"] = 0.004
    tariffs = random_tariffs(scenario, 0)

    coarse, fine = dualtier.evaluate(scenario, tariffs), dualtier.evaluate(in_thirds(scenario), tariffs)

    assert fine.objective == close(coarse.objective)
    assert np.reshape(fine.demand, (-1, 3)).sum(axis=1) == close(coarse.demand)


def in_thirds(value, field=None):
    if isinstance(value, dict):
        return {name: in_thirds(member, name) for name, member in value.items()}
    if not isinstance(value, list) or field in ("packages", "probabilities"):
        return value
    if not value or isinstance(value[0], dict | list):
        return [in_thirds(item, field) for item in value]
    is_energy = field in ("base_load", "min_load", "max_load", "volume")
    return [item / 3 if is_energy else item for item in value for _ in range(3)]


@pytest.mark.parametrize("factor", [1e-4, 1e5])
def test_the_size_of_the_book_only_scales_the_answer(factor):
    small = case("tiny-home", {"/customers/0/max_load": REMOVED})
    scaled = changed(small, {"/customers/0/base_load": [factor * load for load in (60, 100, 140, 100)]})
    plans = [dualtier.evaluate(scenario, some_tariffs("tiny-home")) for scenario in (small, scaled)]
    assert plans[1].objective == pytest.approx(factor * plans[0].objective, rel=1e-9)


def test_the_day_on_the_boundary_of_the_tail_counts_in_part():
    assert cvar(np.array([10.0, 30, 20]), np.array([0.5, 0.1, 0.4]), 0.8) == pytest.approx(25)


@pytest.mark.parametrize("confidence", [0, 0.3, 0.9, 0.999])
def test_cvar_is_the_minimum_that_defines_it(confidence):
    rng = np.random.default_rng(0)
    for probabilities in (np.full(9, 1 / 9), rng.dirichlet(np.ones(9))):
        losses = rng.normal(size=(5, 9))
        by_definition = [textbook.cvar(each, probabilities, confidence) for each in losses]
        assert cvar(losses, probabilities, confidence) == pytest.approx(by_definition)
