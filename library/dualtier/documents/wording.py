"""Pydantic's errors in a trader's words: what is wrong, and what to do."""

import json
import math
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from dualtier.documents.fields import SMALLEST

_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
}


def quoted(value: Any) -> str:
    """A user's value, short enough for a message and safe to print."""
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    text = json.dumps(value, ensure_ascii=False, default=str)
    text = text if len(text) <= 60 else text[:57] + "..."
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def suggestion(word: object, choices: Iterable[str]) -> str:
    """The choice that was probably meant, or else all of them."""
    by_spelling = {choice.casefold(): choice for choice in choices}
    typed = str(word).strip().casefold()
    likely = get_close_matches(typed, by_spelling, n=1, cutoff=0.7) or [
        spelling for spelling in by_spelling if typed and (typed in spelling or spelling in typed)
    ]
    if len(likely) == 1:
        return f"Did you mean {quoted(by_spelling[likely[0]])}?"
    return f"Use one of: {', '.join(by_spelling.values())}." if by_spelling else "Remove it."


def explain(error: ErrorDetails) -> str:
    """Word any error but an unknown field, which needs to know the fields around it."""
    kind, value, limits = error["type"], error["input"], error.get("ctx", {})
    if kind in _EXPECTED:
        return _wrong_type(value, _EXPECTED[kind])
    match kind:
        case "missing" | "union_tag_not_found":
            return "is missing. It is required."
        case "finite_number":
            what = "NaN" if isinstance(value, float) and math.isnan(value) else "infinite"
            return f"is {what}. Give a finite number, or leave out a day that has gaps."
        case "greater_than_equal" | "greater_than":
            return _too_low(value, *limits.values(), inclusive="ge" in limits)
        case "less_than_equal" | "less_than":
            return _too_high(value, *limits.values(), inclusive="le" in limits)
        case "too_short":
            return "is empty. Give at least one item."
        case "string_too_long":
            return f"is too long. Keep it to {limits['max_length']} characters."
        case "string_unicode":
            return "is not valid Unicode text. Type it again."
        case "literal_error" | "union_tag_invalid":
            value = limits.get("tag", value)
            choices = re.findall(r"'([^']*)'", limits.get("expected") or limits["expected_tags"])
            return f"{quoted(value)} is not known. {suggestion(value, choices)}"
        case "value_error":
            return str(limits["error"])
        case _:
            return f"{error['msg']}."


def _wrong_type(value: Any, expected: str) -> str:
    if value is None:
        return f"is null. Give {expected}, or leave the field out if it has a default."
    if isinstance(value, str) and "number" in expected:
        if percentage := re.fullmatch(r"\s*(-?\d+(?:\.\d+)?)\s*[%％]\s*", value, re.ASCII):
            return f"{quoted(value)} is a percentage. Write it as {float(percentage[1]) / 100:g}."
        return f"{quoted(value)} is text. Give {expected}, with no quotes, unit or thousands separator."
    if type(value) is int and expected == "a number":
        return "is too large to be a number. Check it for damage."
    return f"must be {expected}, not {quoted(value)}."


def _too_low(value: Any, least: float, *, inclusive: bool) -> str:
    if least == SMALLEST:
        return f"{quoted(value)} is too low. Give a positive number, {SMALLEST:g} or more."
    if least == 0 and inclusive:
        return f"{quoted(value)} is negative. Give 0 or more."
    return f"{quoted(value)} is too low. Give {'at least' if inclusive else 'more than'} {least:.12g}."


def _too_high(value: Any, most: float, *, inclusive: bool) -> str:
    if most in (1, 2) and most < value <= 100 * most:
        return f"{value:g} is more than {most:g}. If it is a percentage, write it as {value / 100:g}."
    return f"{quoted(value)} is too high. Give {'at most' if inclusive else 'less than'} {most:.12g}."
