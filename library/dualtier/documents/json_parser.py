"""Bytes to JSON values, refusing what Python's parser would settle in silence."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _

# What Python's parser says, so that it can be translated.
_REASONS = {
    reason: reason
    for reason in (
        _("Expecting value"),
        _("Expecting ',' delimiter"),
        _("Expecting ':' delimiter"),
        _("Expecting property name enclosed in double quotes"),
        _("Extra data"),
        _("Illegal trailing comma before end of array"),
        _("Illegal trailing comma before end of object"),
        _("Invalid control character at"),
        _("Invalid \\escape"),
        _("Unterminated string starting at"),
    )
}


def parse_json(raw: bytes) -> Any:
    """Parse UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    repeats: list[tuple[dict[str, Any], list[str]]] = []

    def note_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            counts = Counter(key for key, _value in pairs)
            repeats.append((members, [key for key, count in counts.items() if count > 1]))
        return members

    try:
        value = json.loads(raw, object_pairs_hook=note_repeats)
        if repeats:
            refuse(_repeated_keys(value, {id(members): keys for members, keys in repeats}))
    except InvalidInput:
        raise
    except (ValueError, RecursionError) as error:
        raise InvalidInput([Fault(pointer="", detail=_unreadable(error))]) from None
    return value


def _unreadable(error: ValueError | RecursionError) -> str:
    match error:
        case UnicodeDecodeError():
            line = error.object.count(b"\n", 0, error.start) + 1
            return _(
                "Line {line} is not {encoding} text. Save the file as UTF-8, not GBK or ANSI.",
                line=line,
                encoding=error.encoding.upper(),
            )
        case json.JSONDecodeError() if not error.doc.strip():
            return _("The document is empty. Give a JSON object.")
        case json.JSONDecodeError():
            near = error.doc[max(error.pos - 15, 0) : error.pos + 15]
            return _(
                "Not valid JSON at line {line}, column {column}, near {near}: {reason}. "
                "JSON takes straight double quotes, no comments and no comma after the last item.",
                line=error.lineno,
                column=error.colno,
                near=repr(near),
                reason=_REASONS.get(error.msg, error.msg),
            )
        case RecursionError():
            return _("The document is nested too deeply. Check its brackets.")
        case _:
            return _("The document holds a number with thousands of digits. Check it for damage.")


def _repeated_keys(value: Any, repeats: dict[int, list[str]], *path: str | int) -> Iterator[Fault]:
    if isinstance(value, dict):
        for key in repeats.get(id(value), ()):
            yield Fault(pointer=pointer(*path, key), detail=_("is given twice. Keep the one that you mean."))
        for key, member in value.items():
            yield from _repeated_keys(member, repeats, *path, key)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _repeated_keys(item, repeats, *path, index)
