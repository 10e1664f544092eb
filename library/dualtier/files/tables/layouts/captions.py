"""The words around a table's values, gathered for `values.meaning`."""

import re
from typing import Literal

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.schema import invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.currencies import SIGN
from dualtier.files.tables.values.meaning import Wording
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import units_stated

_MOST_LABELS = 20  # a column with more texts than this holds remarks or ids, and does not describe a series
_UNIT_NOTE = re.compile(r"(?i)(注: ?)?(单位|units?) ?:.{1,12}")


def wording_of(readings: Readings) -> Wording:
    frame, columns = readings.frame, _describing(readings)
    labels: list[str] = []
    for column in columns:
        # In any other column, "W" is more likely west or Wednesday than watts.
        shortest = 1 if headers.names_unit(column.header) else 2
        if len(column.labels.names) <= _MOST_LABELS:
            labels += (text for text in map(text_of, column.labels.names) if len(text) >= shortest)
    titles = [
        *frame.titles,
        *filter(_UNIT_NOTE.fullmatch, frame.notes),
        *(column.header for column in readings.timeline.columns),
    ]
    if readings.layout != "row_per_interval":
        titles += [column.header for column in columns]
    signs = {
        sign: None
        for column in readings.columns[:100]
        for cell in column.sample[:: 1 + len(readings.columns) // 10]
        if isinstance(cell, str) and not cell.replace(".", "").isdecimal() and is_number(cell)
        for sign in SIGN.findall(text_of(cell))
    }
    return Wording(
        readings.header, labels, [*titles, frame.sheet.name or ""], list(signs), language_of(frame)
    )


def check_one_unit(readings: Readings) -> None:
    """No option could give rows in different units their right sizes."""
    for column in (each for each in _describing(readings) if len(each.labels.names) <= _MOST_LABELS):
        stated = {frozenset(units_stated(name)): name for name in column.labels.names if len(name) > 1}
        if len(names := [name for units, name in stated.items() if units]) > 1:
            detail = _(
                "The rows have different units in {column}: {names}. "
                "Give them all in one unit, or choose rows with the option `where`.",
                column=quoted(column.name),
                names=headers.listed(names),
            )
            raise invalid("where", detail, (f"{column.name}={name}" for name in column.labels.names))


def language_of(frame: Frame) -> Literal["zh", "ja"] | None:
    text = "".join(column.header for column in frame.columns)
    if re.search("[ぁ-ヶ価単円]|日付|受渡", text):
        return "ja"
    return "zh" if re.search("[一-鿿]", text) else None


def _describing(readings: Readings) -> list[Column]:
    """A customer's name and its tariff say nothing of what its values are."""
    columns = [each for each in [*readings.labels(), readings.frame.key] if each and not each.numeric]
    of_customers = readings.frame.key or any(
        headers.names_customer(each.header) for each in readings.labels()
    )
    return [
        each
        for each in columns
        if not (
            headers.names_customer(each.header) or (of_customers and headers.names_tariff_class(each.header))
        )
        and (
            each is not readings.frame.key
            or all(map(units_stated, each.labels.names))
            or headers.names_kind(each.header)
        )
    ]
