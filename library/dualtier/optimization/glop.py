"""The little of GLOP that the linear programs share."""

from collections.abc import Iterable
from math import inf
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


class Program:
    """A linear program that is maximised. Its names show in `solver.ExportModelAsLpFormat`."""

    def __init__(self, parameters: str = WARM, engine: str = "GLOP") -> None:
        from ortools.linear_solver import pywraplp  # here, so that a client never loads it

        self.solver: Solver = pywraplp.Solver.CreateSolver(engine)
        if not self.solver.SetSolverSpecificParametersAsString(parameters):
            raise SolverFailure(
                _(
                    "This version of OR-Tools does not take the parameters {parameters}.",
                    parameters=parameters,
                )
            )
        self._parameters, self._objective = parameters, self.solver.Objective()
        self._objective.SetMaximization()

    @classmethod
    def with_whole_numbers(cls) -> "Program":
        """On SCIP, which comes with OR-Tools. A limit on nodes, unlike one on time, repeats its answer."""
        return cls("limits/nodes = 2000\nnumerics/feastol = 1e-9", "SCIP")

    def whole_number(self, name: str, low: float, high: float) -> Variable:
        return self.solver.IntVar(low, high, name)

    def find_whole_numbers(self) -> bool:
        """The best that are found within the limit on nodes."""
        return self.solver.Solve() in (self.solver.OPTIMAL, self.solver.FEASIBLE)

    @property
    def value(self) -> float:
        return float(self._objective.Value())

    def variable(self, name: str, low: float = 0, high: float = inf, worth: float = 0) -> Variable:
        variable = self.solver.NumVar(low, high, name)
        self._objective.SetCoefficient(variable, worth)
        return variable

    def reward(self, terms: Iterable[tuple[Variable, float]]) -> None:
        """Set what each of these variables is worth in the objective."""
        for variable, worth in terms:
            self._objective.SetCoefficient(variable, worth)

    def row(
        self, name: str, terms: Iterable[tuple[Variable, float]], low: float = 0, high: float = inf
    ) -> Row:
        """low ≤ Σ coefficient · variable ≤ high."""
        set_terms(row := self.solver.Constraint(low, high, name), terms)
        return row

    def define(self, variable: Variable, terms: Terms) -> None:
        self.row(variable.name(), [(variable, -1), *terms], 0, 0)

    def sum_of(self, name: str, terms: Terms) -> Variable:
        self.define(variable := self.variable(name, -inf), terms)
        return variable

    def try_twice(self) -> bool:
        """Now and then GLOP fails on a sound LP, so it gets a second try from scratch."""
        if solved(self.solver):
            return True
        self.solver.SetSolverSpecificParametersAsString(COLD)
        is_solved = solved(self.solver)
        self.solver.SetSolverSpecificParametersAsString(self._parameters)
        return is_solved

    def solve(self) -> None:
        if not self.try_twice():
            raise failure()


def set_terms(row: Row, terms: Iterable[tuple[Variable, float]]) -> None:
    for variable, coefficient in terms:
        if abs(value := float(coefficient)) > _ROUNDING:
            row.SetCoefficient(variable, value)


def solved(solver: Solver) -> bool:
    return bool(solver.Solve() == solver.OPTIMAL)


def failure(problem: str | None = None) -> SolverFailure:
    return SolverFailure(
        sentences(
            problem or _("GLOP could not solve the purchases, even from scratch."),
            _("Look for prices, volumes or an aversion that are many orders of magnitude from the rest."),
        )
    )
