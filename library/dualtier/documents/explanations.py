"""Pydantic's errors in a trader's words: what is wrong, and what to do."""

import json
import math
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from dualtier.documents.fields import SMALLEST
from dualtier.documents.messages import _, listed

_EXPECTED = {
    "float_type": _("a number"),
    "int_type": _("a whole number"),
    "string_type": _("text"),
    "bool_type": _("true or false"),
    "list_type": _("a list"),
    "dict_type": _("an object"),
    "model_type": _("an object"),
    "model_attributes_type": _("an object"),
}


def quoted(value: Any) -> str:
    """A user's value, short enough for a message and safe to print."""
    if isinstance(value, dict):
        return _("an object")
    if isinstance(value, list | tuple):
        return _("a list")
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
        return _("Did you mean {choice}?", choice=quoted(by_spelling[likely[0]]))
    return (
        _("Use one of: {choices}.", choices=listed(by_spelling.values())) if by_spelling else _("Remove it.")
    )


def explain(error: ErrorDetails) -> str:
    """Word any error but an unknown field, which needs to know the fields around it."""
    kind, value, limits = error["type"], error["input"], error.get("ctx", {})
    if kind in _EXPECTED:
        return _wrong_type(value, _EXPECTED[kind])
    match kind:
        case "missing" | "union_tag_not_found":
            return _("is missing. It is required.")
        case "int_parsing" | "float_parsing" | "bool_parsing":  # in a query or a form, where all is text
            expected = _EXPECTED[kind.replace("parsing", "type")]
            return _("must be {expected}, not {value}.", expected=expected, value=quoted(value))
        case "finite_number":
            if isinstance(value, float) and math.isnan(value):
                return _("is NaN. Give a finite number, or leave out a day that has gaps.")
            return _("is infinite. Give a finite number, or leave out a day that has gaps.")
        case "greater_than_equal" | "greater_than":
            return _too_low(value, *limits.values(), inclusive="ge" in limits)
        case "less_than_equal" | "less_than":
            return _too_high(value, *limits.values(), inclusive="le" in limits)
        case "too_short":
            return _("is empty. Give at least one item.")
        case "too_long":
            return _("has too many items. Give at most {most:,}.", most=limits["max_length"])
        case "string_pattern_mismatch":
            return _(
                "{value} must match the pattern {pattern}.", value=quoted(value), pattern=limits["pattern"]
            )
        case "string_too_long":
            return _("is too long. Keep it to {most} characters.", most=limits["max_length"])
        case "string_unicode":
            return _("is not valid Unicode text. Type it again.")
        case "literal_error" | "union_tag_invalid":
            value = limits.get("tag", value)
            choices = re.findall(r"'([^']*)'", limits.get("expected") or limits["expected_tags"])
            return _(
                "{value} is not known. {suggestion}",
                value=quoted(value),
                suggestion=suggestion(value, choices),
            )
        case "value_error":
            reason: str = limits["error"].args[0]
            return reason
        case _:
            return _("is not valid: {reason}.", reason=error["msg"])


def _wrong_type(value: Any, expected: str) -> str:
    if value is None:
        return _("is null. Give {expected}, or leave the field out if it has a default.", expected=expected)
    if isinstance(value, str) and "number" in expected:
        if percentage := re.fullmatch(r"\s*(-?\d+(?:\.\d+)?)\s*[%％]\s*", value, re.ASCII):
            return _(
                "{value} is a percentage. Write it as {fraction:g}.",
                value=quoted(value),
                fraction=float(percentage[1]) / 100,
            )
        return _(
            "{value} is text. Give {expected}, with no quotes, unit or thousands separator.",
            value=quoted(value),
            expected=expected,
        )
    if type(value) is int and expected == "a number":
        return _("is too large to be a number. Check it for damage.")
    return _("must be {expected}, not {value}.", expected=expected, value=quoted(value))


def _too_low(value: Any, least: float, *, inclusive: bool) -> str:
    if least == SMALLEST:
        return _(
            "{value} is too low. Give a positive number, {least:g} or more.",
            value=quoted(value),
            least=SMALLEST,
        )
    if least == 0 and inclusive:
        return _("{value} is negative. Give 0 or more.", value=quoted(value))
    if inclusive:
        return _("{value} is too low. Give at least {least:.12g}.", value=quoted(value), least=least)
    return _("{value} is too low. Give more than {least:.12g}.", value=quoted(value), least=least)


def _too_high(value: Any, most: float, *, inclusive: bool) -> str:
    if most in (1, 2) and not isinstance(value, str) and most < value <= 100 * most:
        return _(
            "{value:g} is more than {most:g}. If it is a percentage, write it as {fraction:g}.",
            value=value,
            most=most,
            fraction=value / 100,
        )
    if inclusive:
        return _("{value} is too high. Give at most {most:.12g}.", value=quoted(value), most=most)
    return _("{value} is too high. Give less than {most:.12g}.", value=quoted(value), most=most)
