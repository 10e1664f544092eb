"""A scenario that holds arrays or DataFrames. Tables that are indexed by date give it its dates."""

from typing import Any

from pydantic import BaseModel

from dualtier.documents.arrays import without_arrays

_DAILY = ("dates", "probabilities")


def plain_scenario(model: type[BaseModel], document: Any) -> Any:
    """With lists in their place. A `Scenario`, and whatever is no scenario at all, stay as they are."""
    plain, dates = without_arrays(model, document, daily=_DAILY)
    if dates and (given := dates_in(plain)):
        without_arrays(model, document, given, _DAILY)  # refuses tables of other days
    elif dates and isinstance(plain.get("market"), dict):
        plain["market"]["dates"] = dates
    return plain


def dates_in(scenario: Any) -> list[Any] | None:
    """Those of a `Scenario`, or of a plain document that need not be sound."""
    for key in ("market", "dates"):
        scenario = scenario.get(key) if isinstance(scenario, dict) else getattr(scenario, key, None)
    return scenario if isinstance(scenario, list) else None
