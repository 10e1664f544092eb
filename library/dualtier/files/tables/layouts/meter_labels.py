"""What the labels beside a meter's readings say against billing them as they stand."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats
from dualtier.files.tables.export import Export
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.schema import ImportOptions, invalid, option_warning
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.numbers import read_number

_YES, _NO = {"1", "y", "yes", "true", "是"}, {"0", "n", "no", "false", "否"}
_SHARES = ("apply", "ignore")


def failed_readings(readings: Readings, numbers: Floats) -> NDArray[np.bool_]:
    """[rows][columns]: zeros and blanks in a row that is marked as failed, and cells that say so."""
    marked = np.zeros(len(readings.frame.lines), bool)
    for column in readings.labels():
        if headers.names_failure(column.header) or headers.names_success(column.header):
            answers = _YES if headers.names_failure(column.header) else _NO
            names, codes = column.labels
            marked |= np.array([headers.words(name) in answers for name in names])[codes]
        if headers.names_status(column.header):
            names, codes = column.labels
            marked |= np.array([*map(headers.names_failure, names)])[codes]
    unread = np.isnan(numbers)
    failed = np.repeat(marked, len(readings.columns)) & (unread | (numbers == 0))
    if unread.any():
        texts, places = readings.cells()[np.flatnonzero(unread)].distinct
        failed[unread] |= np.array([headers.names_failure(text_of(each)) for each in texts])[places]
    return np.asarray(failed.reshape(len(marked), -1))


def check_consumption(
    readings: Readings, numbers: Floats, options: ImportOptions, chosen: list[str], billing: bool
) -> list[Notice]:
    """Export and generation are added to consumption, or billed in its place, only if the user chose them.

    `chosen` are the columns by which `where` chose rows.
    """
    frame, read = readings.frame, readings.rows_read(numbers)
    found = []  # where it is said, what is said, the option that chooses otherwise, and its choices
    for column in filter(None, [frame.key, *readings.labels()]):
        if not (column.numeric or headers.names_trade(column.header)):
            names, codes = column.labels
            present = [names[index] for index in np.flatnonzero(np.bincount(codes[read]))]
            if other := next(filter(headers.names_other_flow, present), None):
                rest = [f"{column.name}={name}" for name in present if not headers.names_other_flow(name)]
                found.append((column.name, other, "where", rest, column.name in chosen))
    for text in readings.customers or [readings.header or next(iter(frame.titles), "")]:
        if headers.names_other_flow(text):
            rest = [name for name in readings.customers if not headers.names_other_flow(name)]
            found.append(("", text, "column", rest or readings.other_columns, bool(options.column)))
    notices = []
    for place, other, option, rest, asked in found:
        source = (
            _("{label} in {column}", label=quoted(other), column=quoted(place)) if place else quoted(other)
        )
        message = _(
            "{source} is export, generation or reactive energy, and not consumption. "
            "Choose the consumption with the option `{option}`, or give a file of it alone.",
            source=source,
            option=option,
        )
        if not asked and (billing or (options.by and rest and (place or readings.customers))):
            raise invalid(option, message, rest if place or not readings.customers else ())
        if billing or options.by:
            notices.append(option_warning("not_consumption", message, option, rest))
    return notices


def shares_of(readings: Readings, numbers: Floats, options: ImportOptions) -> tuple[Floats, list[str]]:
    """Each row's share (分摊比例) of its meter as [rows][1], and the column's name if it is to be applied."""
    whole = np.ones((1, 1))
    column = next(
        (each for each in readings.labels() if each.sample and headers.names_share(each.header)), None
    )
    if options.shares == "apply" and not column:
        raise invalid("shares", _("The file gives no shares. Leave this option out."), ["ignore"])
    if options.shares == "ignore" or not column:
        return whole, []
    names, codes = column.labels
    texts = [text_of(name) for name in names]
    figures = np.array([read_number(text.rstrip("% ")) for text in texts])
    percent = np.array(["%" in text for text in texts]) | (figures > 1).any()
    blank = np.array([not text.strip("-/") for text in texts])  # the customer has the meter to itself
    shares = np.where(blank, 1, figures / np.where(percent, 100, 1))[codes]
    shares[~readings.rows_read(numbers)] = 1
    if not (parts := np.flatnonzero(shares != 1)).size:
        return whole, []
    if not options.shares:
        detail = _(
            "{column} gives customers a share of a meter, such as {example}. Give `apply` as the option "
            "`shares` if the values are the whole meter's, or `ignore` if they are already the customer's.",
            column=quoted(column.name),
            example=quoted(texts[codes[parts[0]]]),
        )
        raise invalid("shares", detail, _SHARES)
    if (unread := np.flatnonzero(~((shares >= 0) & (shares <= 1)))).size:
        detail = _(
            "{column} has {text} on {place}, which is no share. Write it as 65% or 0.65.",
            column=quoted(column.name),
            text=quoted(texts[codes[unread[0]]]),
            place=readings.frame.place(unread[0]),
        )
        raise invalid("file", detail)
    return shares[:, None], [column.name]


def check_shared_meters(export: Export, billing: bool) -> list[Notice]:
    """One meter, with the same readings under several customers, would be billed in full to each."""
    users = defaultdict(list)
    for meter, days in zip(export.meters, export.values, strict=True):
        if meter.id and np.nansum(days):
            users[meter.id, hash(days.tobytes())].append(meter.customer)
    for (number, _readings), customers in users.items():
        if len(customers) > 1:
            message = _(
                "The meter {meter} has the same readings under {customers}. Give each one's share in a "
                "column headed 分摊比例, or give `ignore` as the option `shares` to count them all.",
                meter=quoted(number),
                customers=headers.listed(customers, 5),
            )
            if billing:
                raise invalid("shares", message, ["ignore"])
            return [option_warning("shared_meter", message, "shares", ["ignore"])]
    return []
