"""Numbers as people write them. The decimal mark is settled for a whole series, never cell by cell."""

import math
import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats
from dualtier.files.tables.schema import DecimalMark, invalid, option_warning
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.coded import Cells
from dualtier.files.tables.values.currencies import SIGN
from dualtier.files.tables.values.spans import Spans

_SPELLING = r"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{0} ']\d{{3}})+|\d+)(?:{1}\d*)?|{1}\d+)(?:[eE][+-]?\d+)?"
_SPELLINGS: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(_SPELLING.format(",", r"\."), re.ASCII),
    "comma": re.compile(_SPELLING.format(".", ","), re.ASCII),
}
_SPELLINGS_BY_LINE = {
    mark: re.compile(rf"(?:{each.pattern}\n)*+", re.ASCII) for mark, each in _SPELLINGS.items()
}
_PLAIN = re.compile(r"-?[0-9]{1,14}(?:\.[0-9]*)?").fullmatch
_BLOCK = 1_000
_POINTS = {"point": ".", "comma": ","}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_LARGEST = 1e15
_LONGEST = 200  # characters, with any padding
_NINES = [float(f"{'9' * digits}.{'9' * decimals}") for digits in range(3, 10) for decimals in range(5)]


def read_number(cell: Cell, mark: DecimalMark = "point") -> float:
    """NaN if the cell holds none."""
    if isinstance(cell, str):
        is_spelt = _SPELLINGS[mark].fullmatch
        if not (is_spelt(cell) or (len(cell) <= _LONGEST and is_spelt(cell := _bare(cell)))):
            return math.nan
        cell = float(cell.translate(_TO_PYTHON[mark]))
    return cell if abs(cell) < _LARGEST else math.nan


@lru_cache(maxsize=8192)  # every daily file has the same times and names
def _bare(cell: str) -> str:
    """Without a currency's sign, and with a minus for accountants' negatives: (12.5) and 12.5-."""
    cell = SIGN.sub("", text_of(cell).strip())
    if cell.endswith((")", "-")):
        return "-" + (cell[1:-1] if cell.startswith("(") else cell.removesuffix("-"))
    return cell


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str) and _PLAIN(cell):
        return True
    return not (math.isnan(read_number(cell)) and math.isnan(read_number(cell, "comma")))


def count_numbers(cells: Collection[Cell]) -> int:
    plain = _read_plain(list(cells), "point")
    return sum(map(is_number, cells)) if plain is None else int(np.sum(np.abs(plain) < _LARGEST))


def read_numbers(
    cells: Cells, neighbours: Iterable[Cell], custom: DecimalMark | None, given: DecimalMark | None
) -> tuple[Floats, list[Notice]]:
    """If the cells do not show the mark, their `neighbours` may. Last comes the `custom` of such files."""
    sample = cells.sample()
    if mark := given or _mark_shown({mark: _read_each(sample, mark) for mark in _SPELLINGS}):
        numbers, has_other_mark = _read_all(cells, mark)
        if given or not has_other_mark:
            return numbers, []  # the usual case, in one pass
    others = list(neighbours)
    beside = _mark_shown({mark: _read_each(others, mark) for mark in _SPELLINGS})
    pointed = any(isinstance(cell, str) and "." in cell for cell in sample)
    if pointed and not mark and custom == "point" and beside != "comma":  # each value has three decimals
        numbers, has_other_mark = _read_all(cells, "point")
        if not has_other_mark and not _has_hundreds(cells[np.flatnonzero(numbers == numbers.round())]):
            return numbers, []
    readings = {mark: _read_all(cells, mark)[0] for mark in _SPELLINGS}
    ambiguous = np.abs(readings["point"] - readings["comma"]) > 0
    shown = _mark_shown(readings) or (beside if ambiguous.any() else None)
    if shown or not ambiguous.any():
        return readings[shown or "point"], []

    example = text_of(cells[int(ambiguous.argmax())])
    as_decimals: DecimalMark = "point" if "." in example else "comma"
    as_thousands: DecimalMark = "comma" if "." in example else "point"
    meaning = {mark: f"{values[ambiguous.argmax()]:.15g}" for mark, values in readings.items()}
    hundreds = _has_hundreds(cells[np.flatnonzero(readings["point"] == readings["comma"])])
    if hundreds and np.nanmedian(np.abs(readings[as_decimals][ambiguous])) < 10:  # 987 beside 1.012
        mark = as_thousands
    elif as_decimals == "point" and custom != "comma":
        return readings["point"], []
    elif custom and as_decimals == "comma":
        mark = custom
    else:
        detail = _(
            "{example} is {point} with a decimal point and {comma} with a decimal comma. "
            "Give point or comma.",
            example=quoted(example),
            point=meaning["point"],
            comma=meaning["comma"],
        )
        raise invalid("decimal", detail, _SPELLINGS)
    message = _(
        "{example} is read as {number}. If that is wrong, give the decimal mark.",
        example=quoted(example),
        number=meaning[mark],
    )
    return readings[mark], [option_warning("decimal_assumed", message, "decimal", _SPELLINGS)]


def _has_hundreds(cells: Cells) -> bool:
    return any(isinstance(cell, str) and re.fullmatch(r"-?[1-9]\d\d", cell) for cell in cells.distinct[0])


def without_sentinels(numbers: Floats, prices: bool) -> Floats:
    """Meters write -9999 and the like for a missing reading. It is a gap if nothing real comes near it."""
    nines = np.abs(numbers) >= min(_NINES)
    nines[nines] = np.isin(np.abs(numbers[nines]), _NINES)
    if prices:  # markets do clear at -999 and at 9,999
        nines &= (numbers <= -9999) | (numbers >= 99_999)
    if not nines.any() or not (others := numbers[~nines & ~np.isnan(numbers)]).size:
        return numbers
    far = (numbers < 2 * min(others.min(), 0)) | (numbers > 10 * np.abs(others).max())
    return np.where(nines & far, np.nan, numbers)


def _read_all(cells: Cells, mark: DecimalMark) -> tuple[Floats, bool]:
    """Also whether any cell has the other mark."""
    if isinstance(cells.texts, Spans):
        numbers = cells.texts.plain_numbers(cells.codes, _POINTS[mark])
    else:
        numbers = np.full(len(cells), np.nan)
    rest = np.flatnonzero(np.isnan(numbers) & cells.filled)
    other, has_other = _POINTS["comma" if mark == "point" else "point"], False
    for start in range(0, len(rest), _BLOCK):
        block = list(cells[places := rest[start : start + _BLOCK]])
        numbers[places] = _read_each(block, mark)
        has_other = has_other or other in "".join([cell for cell in block if isinstance(cell, str)])
    return numbers, has_other


def _read_each(cells: list[Cell], mark: DecimalMark) -> Floats:
    if (numbers := _read_plain(cells, mark)) is None:
        read = {cell: read_number(cell, mark) for cell in set(cells)}
        numbers = np.array([read[cell] for cell in cells])
    return np.where(np.abs(numbers) < _LARGEST, numbers, np.nan)


def _read_plain(cells: list[Any], mark: DecimalMark) -> Floats | None:
    """Many times as quick as one by one. None unless every cell is a number, with no sign of money."""
    try:
        text = "\n".join(cells)
        if mark == "comma" or not text.isascii() or text.encode().translate(None, b"0123456789.+-eE\n"):
            if not _SPELLINGS_BY_LINE[mark].fullmatch(text + "\n"):
                return None
            if len(lines := text.translate(_TO_PYTHON[mark]).split("\n")) != len(cells):
                return None
            cells = lines
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except TypeError:
        return np.array(cells) if set(map(type, cells)) == {float} else None
    except ValueError:
        return None


def _mark_shown(readings: dict[DecimalMark, Floats]) -> DecimalMark | None:
    """The mark under which more cells are numbers."""
    point, comma = (np.isnan(values).sum() for values in readings.values())
    return None if point == comma else "point" if point < comma else "comma"
