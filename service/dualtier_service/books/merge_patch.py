"""JSON merge patches (RFC 7396)."""

from typing import Any


def patched(target: Any, patch: Any) -> Any:
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = patched(merged.get(key), value)
    return merged


def patch_between(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """The least that turns the one into the other, so that it undoes no other writer's change."""
    patch: dict[str, Any] = {key: None for key in old if key not in new}
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            if inner := patch_between(old[key], value):
                patch[key] = inner
        elif not is_same(old.get(key), value):
            patch[key] = value
    return patch


def is_same(old: Any, new: Any) -> bool:
    """To Python, a cap of `false` equals one of 0."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(is_same(each, new[key]) for key, each in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(is_same, old, new))
    return bool(old == new) and isinstance(old, bool) == isinstance(new, bool)
