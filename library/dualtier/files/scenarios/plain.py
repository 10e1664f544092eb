"""A checked scenario as JSON values."""

from typing import Any

from dualtier.scenario.schema import Scenario

_EXACT_INTEGERS = 2**53


def plain_document(scenario: Scenario) -> dict[str, Any]:
    """With only the fields that were given, and with 450 for 450.0."""
    document: dict[str, Any] = _tidied(scenario.model_dump(mode="json", exclude_unset=True))
    return document


def _tidied(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < _EXACT_INTEGERS else value
    if isinstance(value, list):
        return [_tidied(item) for item in value]
    if isinstance(value, dict):
        return {key: _tidied(member) for key, member in value.items()}
    return value
