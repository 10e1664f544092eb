"""JSON for people to read: indented, but with each series on one line."""

import json
from typing import Any


def readable_json(value: Any, indent: str = "") -> str:
    inner = indent + "  "
    if isinstance(value, dict) and _is_nested(list(value.values())):
        lines = [f"{inner}{_one_line(key)}: {readable_json(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and _is_nested(value):
        return "[\n" + ",\n".join(inner + readable_json(item, inner) for item in value) + f"\n{indent}]"
    return _one_line(value)


def _is_nested(items: list[Any]) -> bool:
    return any(isinstance(item, dict | list) for item in items)


def _one_line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
