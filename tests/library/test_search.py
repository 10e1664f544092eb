import subprocess
import sys

import numpy as np
import pytest

import dualtier
from dualtier.optimization import glop
from dualtier.planning.search.operators import sine_rule
from tests.support.cases import TINY, answers, case, some_tariffs
from tests.support.relatives import relative


def without_timing(plan):
    return plan.model_dump(exclude={"search": {"seconds"}})


@pytest.mark.parametrize("name", TINY)
def test_the_search_reaches_the_reference_and_its_figures_are_exact(name):
    plan = dualtier.solve(case(name))
    reference = answers(name)["reference"]
    assert plan.feasible
    assert plan.objective >= reference - 1e-4 * abs(reference)
    assert plan.objective == pytest.approx(dualtier.evaluate(case(name), plan.tariffs).objective, rel=1e-9)
    assert plan.search.stop_reason == "converged"
    assert plan.search.lp_solves < plan.search.evaluations / 20


@pytest.mark.parametrize(("number", "seed"), [(1, 0), (326, 8)])
def test_feasible_tariffs_are_found_even_in_a_sliver_where_the_packages_tie(number, seed):
    assert dualtier.solve(relative(number), seed=seed).feasible


@pytest.mark.parametrize("seed", range(3))
def test_the_best_known_plan_is_found_on_its_ridge_under_tight_floors(seed):
    record = answers("month-tight")["record"]
    assert dualtier.solve(case("month-tight"), seed=seed).objective >= record * (1 - 1e-4)


def test_the_same_seed_gives_the_same_plan_whether_or_not_it_is_watched():
    watched = dualtier.solve(case("tiny"), seed=3, on_progress=lambda progress: progress.best_plan())
    assert without_timing(dualtier.solve(case("tiny"), seed=3)) == without_timing(watched)
    assert dualtier.solve(case("tiny"), seed=4).search.history != watched.search.history


def test_progress_and_the_best_objective_never_fall():
    seen = []
    plan = dualtier.solve(case("tiny"), on_progress=seen.append)
    fractions = [progress.fraction for progress in seen]
    objectives = [progress.best_objective for progress in seen if progress.best_objective is not None]
    assert [0, *fractions, 1] == sorted([0, *fractions, 1])
    assert objectives == sorted(objectives)
    assert plan.search.history[-1].objective == pytest.approx(plan.objective)


def test_a_cancelled_search_keeps_its_best_plan_so_far():
    seen = []
    plan = dualtier.solve(case("tiny-home"), on_progress=seen.append, cancelled=lambda: len(seen) == 3)
    assert (plan.feasible, plan.search.stop_reason, plan.search.generations) == (True, "cancelled", 3)
    assert without_timing(plan) == without_timing(seen[-1].best_plan())
    assert "search_cut_short" in [warning.code for warning in plan.warnings]


def test_a_search_that_runs_out_of_time_keeps_its_best_plan_so_far():
    plan = dualtier.solve(case("tiny-home"), time_limit_seconds=1e-6)
    assert (plan.feasible, plan.search.stop_reason) == (True, "time_limit")


def test_tariffs_with_no_freedom_are_returned_as_they_are():
    pinned = {"/retail/discount": {"min": 7, "max": 7}, "/retail/fee": {"min": 12.09, "max": 12.09}}
    plan = dualtier.solve(case("tiny-home", pinned))
    known = answers("tiny-home")["evaluations"][1]
    assert plan.tariffs.model_dump() == known["tariffs"]
    assert plan.objective == pytest.approx(known["objective"])


def test_probabilities_follow_fitness_along_a_sine():
    assert sine_rule(np.array([[10.0, 8, 6, 0]]))[0] == pytest.approx([0, np.sin(np.pi / 4), 1, 1])
    assert sine_rule(np.array([[5.0, 5]]))[0] == pytest.approx([1, 1])


def test_a_warm_solve_that_fails_is_solved_again_cold(monkeypatch):
    outcomes, solved = iter([False]), glop.solved
    monkeypatch.setattr(glop, "solved", lambda solver: next(outcomes, True) and solved(solver))
    plan = dualtier.evaluate(case("tiny-home"), some_tariffs("tiny-home"))
    assert plan.objective == pytest.approx(answers("tiny-home")["evaluations"][0]["objective"])


def test_a_solver_that_keeps_failing_gives_an_error_and_no_number(monkeypatch):
    monkeypatch.setattr(glop, "solved", lambda solver: False)
    with pytest.raises(dualtier.SolverFailure):
        dualtier.evaluate(case("tiny-home"), some_tariffs("tiny-home"))


def test_importing_the_optimizer_loads_no_web_or_database_library():
    code = "import dualtier, sys; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"fastapi", "starlette", "httpx", "sqlalchemy", "celery"} & set(loaded)


@pytest.mark.parametrize("seed", range(3))
def test_a_months_search_does_not_end_with_a_useful_package_priced_out(seed):
    record = answers("shandong-month")["record"]
    assert dualtier.solve(case("shandong-month"), seed=seed).objective >= record * (1 - 1e-4)
