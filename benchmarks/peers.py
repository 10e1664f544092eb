"""The search beside what an analyst would write instead.

python -m benchmarks.peers [--cases FOLDER] [--only-cma] [NAME ...]

Every peer gets dualtier's own model and purchase LP, one candidate at a time, with infeasible candidates
ranked last and given no LP. Our whole search is counted, and a peer only until it first comes within 0.01%.
The last peer alone writes out its own LP for each candidate, straight from the model's equations.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count

import cma
import numpy as np
from ortools.linear_solver.linear_solver_pb2 import MPModelProto
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem
from scipy.optimize import Bounds, LinearConstraint, differential_evolution, milp
from scipy.sparse import lil_array
from threadpoolctl import threadpool_limits

from benchmarks.cases import Case, chosen, parser
from benchmarks.measuring import CLOSE_ENOUGH, header, row, solve_on
from dualtier.optimization import glop
from dualtier.planning.model import Model
from dualtier.planning.purchase.program import LinearProgram
from dualtier.planning.search.genes import Encoding
from dualtier.scenario.consistency import check_scenario
from tests.support.textbook import Textbook
from tests.support.textbook_month import TextbookMonth


class WarmGlop(LinearProgram):
    def value_at(self, rhs: np.ndarray) -> float:
        """Reads back neither volumes nor duals, which a peer has no use for."""
        self.move_to(rhs)
        return self.value if glop.solved(self.program.solver) else 0


class ColdHighs(LinearProgram):
    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        self.program.solver.ExportModelToProto(model := MPModelProto())
        matrix = lil_array((len(model.constraint), len(model.variable)))
        for index, constraint in enumerate(model.constraint):
            matrix[index, list(constraint.var_index)] = list(constraint.coefficient)
        self._matrix, self._costs = matrix.tocsc(), [-each.objective_coefficient for each in model.variable]
        self._row_limits, self._columns = (
            np.array([(each.lower_bound, each.upper_bound) for each in part]).T
            for part in (model.constraint, model.variable)
        )

    def value_at(self, rhs: np.ndarray) -> float:
        for (constraint, each), bound in zip(self.bounded, rhs / self.rhs_units, strict=False):
            (self._columns[1] if constraint.is_ceiling else self._row_limits[0])[each.index()] = bound
        limits = LinearConstraint(self._matrix, *self._row_limits)
        return (
            -milp(self._costs, constraints=limits, bounds=Bounds(*self._columns)).fun * self.units.money
            + rhs[-1]
        )


class Over(Exception):
    pass


class Race:
    """The function that a peer minimises. It raises `Over` at the target, or when the time is up."""

    def __init__(self, case: Case, solver: type, seconds: float) -> None:
        self.target, scenario = case.known - CLOSE_ENOUGH * abs(case.known), check_scenario(case.scenario)
        self.began, self.seconds, self.won = time.process_time(), seconds, False
        self.model = model = Model(scenario)
        self.encoding, self.program = (
            Encoding(model.menu, model.supply.rules.price_cap),
            model.purchase_program(),
        )
        if solver is Textbook:
            self.lp = (TextbookMonth if scenario.month else Textbook)(
                case.scenario, model.supply.spot.inter_share
            )
        else:
            self.lp = solver(model.supply, model.risk, self.program.units, glop.WARM)

    def __call__(self, genes: np.ndarray) -> float:
        if time.process_time() > self.began + self.seconds:
            raise Over
        uptake = self.model.retail.sell(self.encoding.decode(np.array([genes])))
        [rhs], shortfall = self.model.purchase_problems(uptake.sales)
        if infeasibility := (uptake.infeasibility() + shortfall)[0]:
            return 100 * abs(self.target) * (1 + infeasibility)
        if isinstance(self.lp, Textbook):
            sales = uptake.sales[0]
            premium = [sales.premium] if self.model.scenario.month else []
            objective = self.lp.best_objective(sales.demand, sales.revenue, *premium)
        else:
            objective = self.lp.value_at(rhs)
        if objective >= self.target:
            self.won = True
            raise Over
        return -objective


def scipy_de(race: Race, seed: int) -> None:
    for restart in count():
        differential_evolution(
            race, [(0, 1)] * race.encoding.size, rng=1000 * seed + restart, tol=1e-6, polish=False
        )


def pymoo_ga(race: Race, seed: int) -> None:
    minimize(FunctionalProblem(race.encoding.size, race, xl=0, xu=1), GA(), ("n_gen", 10**6), seed=seed)


def cma_with_restarts(race: Race, seed: int) -> None:
    rng = np.random.default_rng(seed)
    options = {
        "bounds": [0, 1],
        "seed": seed + 1,
        "tolfun": 1e-6 * abs(race.target),
        "verbose": -9,
        "verb_log": 0,
    }
    cma.fmin2(race, lambda: rng.random(race.encoding.size), 0.3, options, restarts=20)


# With how many times our own time it is given, and on how many seeds.
PEERS = {
    "`cma` with restarts, warm GLOP": (cma_with_restarts, WarmGlop, 15, 9),
    "SciPy's differential evolution, warm GLOP": (scipy_de, WarmGlop, 15, 3),
    "pymoo's GA, warm GLOP": (pymoo_ga, WarmGlop, 15, 3),
    "SciPy's differential evolution, HiGHS on our LP": (scipy_de, ColdHighs, 110, 1),
    "SciPy's differential evolution, HiGHS on the textbook LP": (scipy_de, Textbook, 110, 1),
}


def against(case: Case, search: Callable, solver: type, cap: int, seeds: int) -> str:
    """Our runs are timed between the peer's, so that both meet the same machine."""
    ours, theirs = [], []
    for seed in range(seeds):
        ours += list(solve_on(case.scenario, range(3 * seed, 3 * seed + 3)).seconds)
        race = Race(case, solver, cap * np.median(ours))
        with suppress(Over):
            search(race, seed)
        theirs.append((time.process_time() - race.began, race.won))
    seconds, won = np.array(theirs).T
    bound = "" if won.mean() > 0.5 else "more than "
    return f"{bound}{np.median(seconds) / np.median(ours):.1f}× ({won.sum():.0f} of {seeds})"


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--only-cma", action="store_true", help="race only the strongest peer")
    arguments = options.parse_args()
    peers = dict([*PEERS.items()][: 1 if arguments.only_cma else None])
    header("case", *peers)
    for case in chosen(arguments):
        known = replace(case, known=case.reference())
        row(f"`{case.name}`", *(against(known, *peer) for peer in peers.values()))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
