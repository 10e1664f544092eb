"""The little of GLOP that the linear programs share."""

from collections.abc import Iterable
from typing import Any

from dualtier.documents.errors import SolverFailure
from dualtier.documents.messages import _, sentences

# GLOP starts from its last basis only with the first two. The limit ends a solve that goes in circles.
WARM = "use_preprocessing:false use_dual_simplex:true max_number_of_iterations:200000"
COLD = ""

# What rounding leaves of a difference that should be 0. In a row it upsets GLOP's scaling.
_ROUNDING = 1e-14

# OR-Tools' bindings carry no types.
Solver = Any
Variable = Any
Row = Any
Terms = list[tuple[Variable, float]]


def new_solver(parameters: str) -> Solver:
    from ortools.linear_solver import pywraplp  # here, so that a client never loads it

    solver = pywraplp.Solver.CreateSolver("GLOP")
    if not solver.SetSolverSpecificParametersAsString(parameters):
        raise SolverFailure(
            _("This version of OR-Tools does not take the parameters {parameters}.", parameters=parameters)
        )
    return solver


def add_row(solver: Solver, low: float, high: float, terms: Iterable[tuple[Variable, float]]) -> Row:
    """low ≤ Σ coefficient · variable ≤ high."""
    set_terms(row := solver.Constraint(low, high), terms)
    return row


def set_terms(row: Row, terms: Iterable[tuple[Variable, float]]) -> None:
    for variable, coefficient in terms:
        if abs(coefficient) > _ROUNDING:
            row.SetCoefficient(variable, coefficient)


def solved(solver: Solver) -> bool:
    return bool(solver.Solve() == solver.OPTIMAL)


def solve_or_fail(solver: Solver) -> None:
    """Now and then GLOP fails on a sound LP, so it gets a second try from scratch."""
    if not solved(solver):
        solver.SetSolverSpecificParametersAsString(COLD)
        if not solved(solver):
            raise failure()


def failure(problem: str | None = None) -> SolverFailure:
    return SolverFailure(
        sentences(
            problem or _("GLOP could not solve the purchases, even from scratch."),
            _("Look for prices, volumes or an aversion that are many orders of magnitude from the rest."),
        )
    )
