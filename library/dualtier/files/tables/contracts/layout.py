"""Which cells of a table hold which contract's volumes, and which its prices."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.layouts.readings import Readings, read_layout
from dualtier.files.tables.layouts.selection import holds_labels
from dualtier.files.tables.schema import ImportOptions, invalid
from dualtier.files.tables.times.stamps import read_serial
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import name_key, name_of
from dualtier.files.tables.values.coded import Cells, factorized
from dualtier.files.tables.values.units import is_unit, quantity_of, same_kind

Measure = Literal["energy", "price"]

_ONLY = "#"  # the label of rows that name no contract
_BUY = re.compile(r"买|购入|购电|受让|转入|(?<![a-z])(?:buy|bought|purchased?)(?![a-z])|^(?:b|long|购)$")
_SELL = re.compile(
    r"卖|售出|出售|售电(?!公司)|出让|转出|(?<![a-z])(?:sell|sold|sales?)(?![a-z])|^(?:s|short|售)$"
)
_DIRECTION = re.compile(r"方向|买卖|购售|角色|\b(?:side|direction|buy\W*sell|b/s)\b")
_OF_CONTRACTS = re.compile(
    r"合约|合同|中长期|年度|月度|月内|多月|[旬周]|滚撮|挂牌|双边|竞价|绿电|contract|annual|yearly|monthly|ppa"
)
_MEASURE_WORDS = re.compile(
    r"[(\[].*?[)\]]|合约|合同|中长期|成交|交易|分时|加权|平均|电量|电力|电价|均价|价格|单价|[总净量价]|合计"
    r"|\b(?:contract(?:ed|s)?|volumes?|energy|power|prices?|mean|average|total|net)\b|/?\w*[kmg]wh?\b"
)


class Contract(NamedTuple):
    name: str  # blank if the file gives none
    side: Literal["buy", "sell"] | None

    @property
    def label(self) -> str:
        return " ".join(filter(None, self))


def curves_of(
    frame: Frame, options: ImportOptions, measure: Measure
) -> Iterator[tuple[Readings, dict[str, Contract]]]:
    """Each column of this measure, and the contract that each of its rows' labels stands for."""
    measures = next((each for each in frame.columns if _names_measures(each)), None)
    if measures:
        frame = _rows_of(frame, measures, measure)
    labels = [each for each in frame.columns if _tells_contracts_apart(each, measures)]
    codes = np.zeros(len(frame.lines), np.int64)
    for names, own in (each.labels for each in labels):
        firsts, codes = factorized(codes * len(names) + own)
    by_row = [_in_row(frame, labels, measures, row) for row in (firsts if labels else [0])]
    first: dict[str, str] = {}
    by_row = [
        each._replace(name=first.setdefault(name_key(each.name), name_of(each.name))) for each in by_row
    ]
    key = Column("", "", Cells.of(each.label or _ONLY for each in by_row)[codes])
    # A column of measures stays, since its labels may give the unit.
    rest = [each for each in frame.columns if each not in labels or each.name == (measures and measures.name)]
    for column, readings in _columns(replace(frame, key=key, columns=rest), options, measure, bool(measures)):
        name, side = _named(column)
        yield (
            readings,
            {
                each.label or _ONLY: Contract(f"{each.name} {name}".strip(), side or each.side)
                for each in by_row
            },
        )


def _measure_of(text: str) -> Measure | None:
    if not (quantity := quantity_of(text) or ("power" if "电力" in text else None)):
        return None
    return "price" if quantity == "price" else "energy"


def _names_measures(column: Column) -> bool:
    """As one does that heads pairs of rows 电量 and 电价."""
    if column.numeric or not holds_labels(column) or headers.names_unit(column.header):
        return False
    return {"energy", "price"} <= {*map(_measure_of, column.labels.names[:50])}


def _rows_of(frame: Frame, measures: Column, measure: Measure) -> Frame:
    """A pair of rows may have its date and its name in merged cells, and so in the first row only."""
    names, codes = measures.labels
    second = np.flatnonzero(codes != codes[0])
    columns = []
    for column in frame.columns:
        before = frame.columns.index(column) < frame.columns.index(measures)
        merged = before and not column.cells.filled[second].any()
        rows = np.maximum.accumulate(np.where(column.cells.filled, np.arange(len(codes)), 0))
        columns.append(column.taking(rows) if merged else column)
    wanted = np.array([_measure_of(name) == measure for name in names])
    return replace(frame, columns=columns).only(wanted[codes])


def _tells_contracts_apart(column: Column, measures: Column | None) -> bool:
    if measures and column.name == measures.name:
        return True
    if not holds_labels(column) or headers.names_row_number(column.header):
        return False
    units = all(map(is_unit, filter(None, column.labels.names)))
    return not units and (_gives_sides(column) or not headers.is_an_aside(column.header))


def _gives_sides(column: Column) -> bool:
    names = [*filter(None, column.labels.names)]
    sided = all(len(name) < 10 and side_in(name) for name in names) and not headers.names_customer(
        column.header
    )
    return sided or bool(_DIRECTION.search(headers.words(column.header)))


def about_blank_sides(frame: Frame, readings: Readings) -> Iterator[Notice]:
    """A negative volume is a sale in any case, and no volume needs no side."""
    texts, places = readings.cells().distinct
    is_positive = np.array([read_serial(each) > 0 for each in texts])[places] & readings.timed
    lines = readings.frame.lines[is_positive.reshape(-1, len(readings.columns)).any(axis=1)]
    for column in (each for each in frame.columns if _DIRECTION.search(headers.words(each.header))):
        names, codes = column.labels
        is_blank = np.array([not name.strip("-/") for name in names])[codes]
        if (rows := np.flatnonzero(is_blank & np.isin(frame.lines, lines))).size:
            message = _(
                "{column} is blank on {places}, so those volumes count as bought. Write 买入 or 卖出.",
                column=quoted(column.name),
                places=some_of(map(frame.place, rows.tolist())),
            )
            yield Notice(code="side_assumed", message=message)


def side_in(text: str) -> Literal["buy", "sell"] | None:
    buys, sells = (bool(pattern.search(headers.words(text))) for pattern in (_BUY, _SELL))
    return None if buys == sells else "buy" if buys else "sell"


def _in_row(frame: Frame, labels: list[Column], measures: Column | None, row: int) -> Contract:
    parts, side = [], None
    for column in labels:
        text = column.labels.names[column.labels.codes[row]]
        if measures and column.name == measures.name:
            name, own = _named(text)
            parts.append(name)
            side = own or side
        elif _gives_sides(column):
            if not (side := side_in(text)) and text.strip("-/"):
                detail = _(
                    "{column} has {text} on {place}. Write 买入 or 卖出, or buy or sell.",
                    column=quoted(column.name),
                    text=quoted(text),
                    place=frame.place(row),
                )
                raise invalid("file", detail)
        else:
            parts.append(text)
            # As 卖出 does among 年度 and 月度, under a heading such as 类型.
            side = side or (side_in(text) if len(text) < 7 and not headers.names_company(text) else None)
    return Contract(" ".join(filter(None, parts)), side)


def _named(heading: str) -> Contract:
    """What is left of a heading such as 年度合约电量(MWh), without the words of its measure."""
    rest = _MEASURE_WORDS.sub(" ", headers.words(heading))
    if side := side_in(heading):
        rest = re.sub("[买购][入买]?|[卖售]出?|出售|buy|bought|purchased?|sell|sold|sales?", " ", rest)
    return Contract(" ".join(re.findall(r"\w+", rest)), side)


def _columns(
    frame: Frame, options: ImportOptions, measure: Measure, in_rows: bool
) -> Iterator[tuple[str, Readings]]:
    """With the heading of each, if that is what tells it from the others."""
    try:
        readings = read_layout(frame, options, measure)
    except InvalidInput as error:
        if options.column or error.faults[0].pointer != "/column":
            raise
        fitting = [name for name in error.faults[0].choices if _measure_of(name) == measure]
        fitting = [
            name for name in fitting if _OF_CONTRACTS.search(headers.words(name)) or side_in(name)
        ] or [name for name in fitting if _named(name) == ("", None)]
        # One that names no contract is the total of those that do.
        whole = [name for name in fitting if _named(name) == ("", None)]
        if not fitting or len(whole) > 1:
            raise
        for name in whole or fitting:
            one = read_layout(frame, options.model_copy(update={"column": name}), measure)
            yield name if len(whole or fitting) > 1 else "", one
        return
    beside = [each for each in readings.labels() if each.numeric and quantity_of(each.header) == "price"]
    if measure == "price" and beside and not (in_rows or same_kind(quantity_of(readings.header), "price")):
        if len(beside) > 1:
            names = headers.listed([each.name for each in beside])
            raise invalid(
                "file", _("Each row has several prices: {names}. Keep the contract's.", names=names)
            )
        # One price for all the periods of a row.
        readings = replace(readings, header=beside[0].header, columns=beside * len(readings.columns))
    yield "", readings
