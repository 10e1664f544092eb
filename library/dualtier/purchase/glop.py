"""The little of GLOP that the two linear programs share."""

from collections.abc import Iterable
from typing import Any

from dualtier.documents.errors import SolverFailure

# GLOP starts from its last basis only with both of these.
WARM = "use_preprocessing:false use_dual_simplex:true"
COLD = ""

ADVICE = "Look for prices, volumes or an aversion that are many orders of magnitude from the rest."

# OR-Tools' bindings carry no types.
Solver = Any
Variable = Any


def new_solver(parameters: str) -> Solver:
    from ortools.linear_solver import pywraplp  # here, so that a client never loads it

    solver = pywraplp.Solver.CreateSolver("GLOP")
    if not solver.SetSolverSpecificParametersAsString(parameters):
        raise SolverFailure(f"This version of OR-Tools does not take the parameters {parameters!r}.")
    return solver


def add_row(solver: Solver, low: float, high: float, terms: Iterable[tuple[Variable, float]]) -> Any:
    """low ≤ Σ coefficient · variable ≤ high."""
    row = solver.Constraint(low, high)
    for variable, coefficient in terms:
        if coefficient:
            row.SetCoefficient(variable, coefficient)
    return row


def solved(solver: Solver) -> bool:
    return bool(solver.Solve() == solver.OPTIMAL)
