"""The options `where` and `by`: which rows are read, and which column names their customers."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.schema import BY_COLUMNS, ImportOptions, invalid
from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import label_of, name_key, name_of
from dualtier.files.tables.values.coded import Cells
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import units_in_header

_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")
_LABELS_WITHIN = 10  # columns
_WORDS_FOR_COLUMNS = {BY_COLUMNS, "column", "col", "cols", "header", "headers", "all", "each", "*"} | {
    *("列", "各列", "每列", "按列", "列名", "表头", "全部")
}


def chosen_rows(frame: Frame, options: ImportOptions) -> tuple[Frame, dict[str, list[str]]]:
    """Also the labels chosen, by column. A row needs one of the labels given for each column."""
    labelled = any(
        headers.names_kind(each.header) or headers.names_customer(each.header)
        for each in frame.columns[:_LABELS_WITHIN]
    )
    frame = replace(frame, columns=[_unmerged(column, options, labelled) for column in frame.columns])
    chosen: dict[str, list[str]] = {}
    kept = {}
    for condition in options.conditions:
        column, typed = _parsed(frame, condition)
        names, codes = column.labels
        index = headers.find_name(typed, names, "where", _("label"), f"{column.name}=")
        chosen[column.name] = [*dict.fromkeys([*chosen.get(column.name, ()), names[index]])]
        kept[column] = np.isin(codes, [names.index(label) for label in chosen[column.name]])
    if not kept:
        return frame, chosen
    if not (rows := np.all(list(kept.values()), axis=0)).any():
        raise invalid("where", _("No row has all of {labels}.", labels=headers.listed(as_conditions(chosen))))
    return frame.only(rows), chosen


def as_conditions(chosen: dict[str, list[str]]) -> list[str]:
    return [f"{name}={label}" for name, labels in chosen.items() for label in labels]


def with_customers(frame: Frame, by: str) -> tuple[Frame, list[Notice]]:
    """The frame with its `key`, which stays None if each customer has a column of its own."""
    if not (key := _key(frame, by)):
        return frame, []
    frame = replace(frame, key=_spelt_alike(key), columns=[each for each in frame.columns if each is not key])
    # A line that stands alone in that column is a note, such as who made the table, and no customer.
    if (has_more := np.any([each.cells.filled for each in frame.columns], axis=0)).any():
        frame = frame.only(has_more)
    names, codes = (frame.key or key).labels
    totals = np.isin(codes, [index for index, name in enumerate(names) if headers.names_total(name)])
    if totals.all() or not totals.any():
        return frame, []
    places = some_of(map(frame.place, np.flatnonzero(totals).tolist()))
    message = _("Rows of totals are left out: {places}.", places=places)
    return frame.only(~totals), [Notice(code="rows_left_out", message=message)]


def _spelt_alike(key: Column) -> Column:
    """A no-break space or a full-width bracket makes no second customer. The first spelling stands."""
    first: dict[str, str] = {}
    names, codes = key.labels
    spellings = [first.setdefault(name_key(name), name_of(name)) for name in names]
    return key if spellings == names else replace(key, cells=Cells.of(spellings)[codes])


def refuse_rounded_ids(columns: Iterable[Column]) -> None:
    """Excel saves a long number as 3.70001E+12, and customers can then no longer be told apart."""
    for column in (each for each in columns if headers.names_customer(each.header)):
        for cell in (each for each in column.sample if _ROUNDED.fullmatch(label_of(each))):
            detail = _(
                "{column} has {example}, an id that Excel has rounded. "
                "Export the file again, with ids as text.",
                column=quoted(column.name),
                example=quoted(cell),
            )
            raise invalid("file", detail)


def _key(frame: Frame, by: str) -> Column | None:
    refuse_rounded_ids(each for each in frame.columns if each.name == by)
    labelling = [column for column in frame.columns if holds_labels(column)]
    # Numbers under a header of any name are ids too, if the user says so and they come before the values.
    labelling += [
        each for each in frame.columns[:3] if each.name == by and each not in labelling and _repeats(each)
    ]
    names = [column.name for column in labelling]
    if by not in names and headers.words(by) in _WORDS_FOR_COLUMNS:
        return None
    if not any(headers.names_customer(name) for name in names) and not headers.names_meant(by, names):
        # With a column for each customer, people give one of those, the column of times, or "customer".
        every = [column.name for column in frame.columns]
        if headers.names_customer(by) or headers.names_meant(by, every):
            return None
    return labelling[headers.find_name(by, names, "by", _("column of labels"))]


def _repeats(column: Column) -> bool:
    whole = all(label_of(cell).isdecimal() for cell in column.sample)
    few = 2 * len(column.labels.names) <= len(column.cells)
    return whole and few and not (headers.names_time(column.header) or re.search(r"\d", column.header))


def holds_labels(column: Column) -> bool:
    if not column.sample or _holds_stamps(column):
        return False
    return holds_ids(column) if column.numeric else not headers.names_time(column.header)


def holds_ids(column: Column) -> bool:
    """Whole numbers under "Meter" are ids, but those under "Meter 7" are the readings of one."""
    header = column.header
    of_one = re.search(r"\d|[ _-][A-Z]$|[一-鿿][A-Z甲乙丙丁]$|.公司$", header) or units_in_header(header)
    whole = (label_of(cell).isdecimal() for cell in column.sample if is_number(cell))
    return not of_one and headers.names_ids(header) and all(whole)


def _holds_stamps(column: Column) -> bool:
    return (
        not column.numeric and sum(bool(read_stamp(cell)) for cell in column.sample) > len(column.sample) / 2
    )


def _parsed(frame: Frame, condition: str) -> tuple[Column, str]:
    for column in frame.columns:  # whose name may itself have an equals sign
        if condition.startswith(f"{column.name}="):
            return column, condition[len(column.name) + 1 :]
    name, *label = re.split("[=＝]", condition, maxsplit=1)
    names = [column.name for column in frame.columns]
    if label and len(found := headers.names_meant(name, names)) == 1:
        return frame.columns[found[0]], label[0].strip()
    labelling = [column for column in frame.columns if holds_labels(column)]
    if label:
        detail = _(
            "There is no one column {name}. The file has {names}.",
            name=quoted(name),
            names=headers.listed(names),
        )
    else:
        detail = _("Give a column and a label, as in node=North.")
    raise invalid(
        "where", detail, (f"{each.name}={name}" for each in labelling for name in each.labels.names)
    )


def _unmerged(column: Column, options: ImportOptions, labelled: bool) -> Column:
    """A merged cell has its text in its first row only."""
    if column.cells[0] == "" or column.cells.filled.all():
        return column
    named = [options.by or "", *(condition.partition("=")[0] for condition in options.conditions)]
    labels = (
        headers.names_ids(column.header)
        or headers.names_multiplier(column.header)
        or any(headers.names_meant(each, [column.name]) for each in named)
    )
    dates = (any(named) or labelled) and _holds_stamps(column)
    if not (labels or dates):
        return column
    codes = column.labels.codes
    filled = column.cells.filled
    if (filled[1:] & (np.diff(codes) == 0)).any() or (dates and filled.mean() > 0.5):
        return column
    return column.taking(np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0)))
