"""A search that finds no plan says what looked like a slip in its scenario, as that is often why."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.warnings import scenario_warnings

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def fails_with_warnings(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For a function whose first argument is `scenario`."""

    @wraps(function)
    def call(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        try:
            return function(*arguments, **options)
        except NoFeasiblePlan as error:
            error.warnings = scenario_warnings(
                check_scenario(arguments[0] if arguments else options["scenario"])
            )
            raise

    return call
