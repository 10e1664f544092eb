"""A checked document as JSON values."""

from typing import Any

from dualtier.documents.fields import Document

_EXACT_INTEGERS = 2**53


def plain_document(checked: Document) -> dict[str, Any]:
    """With only the fields that were given, and with 450 for 450.0."""
    document: dict[str, Any] = tidied(checked.model_dump(mode="json", exclude_unset=True))
    return document


def tidied(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < _EXACT_INTEGERS else value
    if isinstance(value, list):
        return [tidied(item) for item in value]
    if isinstance(value, dict):
        return {key: tidied(member) for key, member in value.items()}
    return value
