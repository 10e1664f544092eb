"""A meter's multiplier (倍率) or transformer ratios (变比), which its readings may or may not include."""

import math
import re

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats
from dualtier.files.tables.layouts.frames import Column
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.schema import ImportOptions, invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.coded import Cells
from dualtier.files.tables.values.numbers import read_number


def multipliers_of(readings: Readings, numbers: Floats, options: ImportOptions) -> tuple[Floats, list[str]]:
    """What to multiply the values by, as [rows][1] or [1][columns], and the names of where that stands."""
    product = np.ones((1, 1))
    if options.multiplier == "ignore":
        return product, []
    if any(column.multiplier for column in readings.columns):
        return _by_column(readings.columns, options)
    if not (columns := _multipliers(readings)):
        if options.multiplier:
            raise invalid("multiplier", _("The file gives no multiplier. Leave this option out."), ["ignore"])
        return product, []
    needed = readings.rows_read(numbers)
    for column in columns:
        factors = _factors(column)
        if not options.multiplier and (others := np.flatnonzero(needed & (factors != 1))).size:
            raise _apply_or_ignore(column.name, column.cells[others[0]])
        if (unread := np.flatnonzero(needed & ~(factors > 0))).size:
            detail = _(
                "{column} has {text} on {place}, which is no multiplier. "
                "Give every row one, such as 2000 or 200/5.",
                column=quoted(column.name),
                text=quoted(text_of(column.cells[unread[0]])),
                place=readings.frame.place(unread[0]),
            )
            raise invalid("file", detail)
        product = product * np.where(needed, factors, 1)[:, None]
    return product, [column.name for column in columns] if options.multiplier else []


def _by_column(columns: list[Column], options: ImportOptions) -> tuple[Floats, list[str]]:
    name = next(each.multiplier[0] for each in columns if each.multiplier)
    figures = [text_of(each.multiplier[1]) if each.multiplier else "" for each in columns]
    factors = np.array([*map(_factor, figures)])
    if not options.multiplier and (factors != 1).any():
        raise _apply_or_ignore(name, figures[np.argmax(factors != 1)])
    if not (factors > 0).all():
        detail = _(
            "{name} has no figure for {column}. Give every column one.",
            name=quoted(name),
            column=quoted(columns[np.argmin(factors > 0)].name),
        )
        raise invalid("file", detail)
    return factors[None], [name] if options.multiplier else []


def _apply_or_ignore(name: str, example: Cell) -> InvalidInput:
    detail = _(
        "{column} gives a multiplier, such as {example}, and the file does not say whether the "
        "values include it. Give `apply` to multiply them by it, "
        "or `ignore` if they are already multiplied.",
        column=quoted(name),
        example=quoted(text_of(example)),
    )
    return invalid("multiplier", detail, ["apply", "ignore"])


def _multipliers(readings: Readings) -> list[Column]:
    """The overall multiplier if there is one, since it is the product of the transformers' ratios."""
    frame = readings.frame
    columns = [each for each in frame.columns if each.sample and headers.names_multiplier(each.header)]
    if not (columns := [each for each in columns if each not in readings.columns]):
        first = np.zeros(len(frame.lines), np.int64)
        texts = [*frame.titles, readings.header, *frame.notes]
        given = dict.fromkeys(each for text in texts for each in headers.multipliers_in(text))
        columns = [Column(name, name, Cells.of([figure])).taking(first) for name, figure in given]
    overall = [each for each in columns if re.search("综|总|overall|total", headers.words(each.header))]
    plain = [
        each
        for each in columns
        if not re.search("[cpv]t|[变變]比|电[流压]|互感器", headers.words(each.header))
    ]
    if len(plain) < len(columns) and all((_factors(each) == 1).all() for each in plain):
        plain = []  # the meter's own constant, beside the transformers' ratios
    if len(chosen := overall or plain) > 1 and len({_factors(each).tobytes() for each in chosen}) > 1:
        names = headers.listed([each.name for each in chosen])
        detail = _(
            "It gives several multipliers that differ: {names}. Keep one, or give `ignore`.", names=names
        )
        raise invalid("multiplier", detail, ["ignore"])
    return chosen[:1] or columns


def _factors(column: Column) -> Floats:
    names, codes = column.labels
    return np.array([*map(_factor, names)])[codes]


def _factor(label: str) -> float:
    """NaN unless it is a number, or a ratio such as 200/5 or 10kV/100V."""
    text = text_of(label).lower().replace(" ", "")
    if not (ratio := re.fullmatch(r"([\d.]+)(k?)[av]?[/:]([\d.]+)(k?)[av]?", text)):
        return read_number(text.strip("x×倍"))
    above, below = read_number(ratio[1]), read_number(ratio[3])
    if text.count("v") == 2:  # of voltages, each with its own prefix
        above, below = above * (1000 if ratio[2] else 1), below * (1000 if ratio[4] else 1)
    return above / below if below else math.nan
