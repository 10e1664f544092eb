"""JSON as sheets: each list in the document is one, named by its key."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from dualtier.documents.errors import InvalidInput
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import _, sentences
from dualtier.files.tables.schema import Limits, invalid
from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values.cells import Cell, Sheet, too_many_cells


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*([\[\]{"\d-]|null|$))', text))


def read_records(text: str, limits: Limits) -> list[Sheet]:
    if re.match(r"\s*\{.*\}\s*\n\s*\{", text):  # a record on each line
        text = "[" + re.sub(r"\}(\s*\n\s*)\{", r"},\1{", text) + "]"
    try:
        lists = list(_lists(parse_json(text.encode())))
        return [_sheet(name, items, limits) for name, items in lists]
    except InvalidInput as error:
        raise invalid("file", sentences(*(fault.text for fault in error.faults))) from None
    except RecursionError:
        raise invalid("file", _("It is nested too deeply. Give a list of records.")) from None


def _lists(value: Any, name: str | None = None) -> Iterator[tuple[str | None, list[Any]]]:
    if isinstance(value, list):
        yield name, value
    elif isinstance(value, dict) and value:
        columns = {key: member for key, member in value.items() if isinstance(member, list) and member}
        if all(map(read_stamp, value)):
            yield name, [{"time": key, "value": member} for key, member in value.items()]
        elif len(columns) > 1 and _are_columns(list(columns.values())):
            yield name, [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        else:
            for key, member in value.items():
                yield from _lists(member, _printable(f"{name}.{key}" if name else key))


def _are_columns(lists: list[list[Any]]) -> bool:
    return len(set(map(len, lists))) == 1 and not any(isinstance(each[0], dict) for each in lists)


def _sheet(name: str | None, items: list[Any], limits: Limits) -> Sheet:
    if not any(isinstance(item, dict) for item in items):
        rows = ([_cell(each) for each in (item if isinstance(item, list) else [item])] for item in items)
        return Sheet.of("JSON", name, rows, limits)
    records = [dict(_fields(item)) for item in items]
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) * len(records) > limits.cells:
        raise too_many_cells(limits)
    rows = ([record.get(key, "") for key in keys] for record in records)
    return Sheet.of("JSON", name, chain([[_printable(key) for key in keys]], rows), limits, first=0)


def _fields(value: Any, path: str = "") -> Iterator[tuple[str, Cell]]:
    """A record's values. Those in a list are numbered, as the periods of a day are."""
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _fields(member, f"{path} {key}" if path else str(key))
    else:
        yield path, _cell(value)


def _cell(value: Any) -> Cell:
    if type(value) is int and 2**53 < abs(value) < 1e300:  # an id, whose last digits a float would lose
        return str(value)
    if type(value) in (int, float) and abs(value) < 1e300:
        return float(value)
    if isinstance(value, str):
        return _printable(value.strip())
    return json.dumps(value)  # "null" keeps the place of a gap in a bare list


def _printable(text: str) -> str:
    return text if text.isascii() else text.encode(errors="replace").decode()  # JSON allows half a character
