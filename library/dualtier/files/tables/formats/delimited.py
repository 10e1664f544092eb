"""CSV and its kin."""

import csv

from dualtier.documents.messages import _
from dualtier.files.tables.formats.splitting import split
from dualtier.files.tables.schema import DecimalMark, Limits
from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values.cells import Sheet
from dualtier.files.tables.values.numbers import is_number, read_number

_DELIMITERS = ";\t|，,"  # the comma last, because it has other uses
_LONGEST_NUMBER = 40  # characters


def read_delimited(text: str, encoding: str, decimal: DecimalMark | None, limits: Limits) -> Sheet:
    delimiter = _delimiter(text[:30_000].splitlines()[:200], decimal)
    arrangement, texts = split(text, delimiter, limits)
    return Sheet(_("text in {encoding}", encoding=encoding), None, *arrangement.rows(texts), delimiter)


def _delimiter(lines: list[str], decimal: DecimalMark | None) -> str:
    """The one that yields most numbers and times. `csv.Sniffer` is misled by titles and decimal commas."""
    filled = [line for line in lines if line.strip()]
    if _one_number_a_line(filled, decimal):
        return "\t"

    def cells_understood(delimiter: str) -> int:
        rows = csv.reader(filled, delimiter=delimiter, skipinitialspace=True)
        return sum(is_number(cell) or bool(read_stamp(cell.strip())) for row in rows for cell in row)

    present = [each for each in _DELIMITERS if any(each in line for line in filled)]
    return max(present, key=cells_understood, default=",")


def _one_number_a_line(lines: list[str], decimal: DecimalMark | None) -> bool:
    """Whether lines such as 7,350 are single numbers, and not an hour or a time with its value."""
    if not any("," in line for line in lines) or min(map(len, lines)) > _LONGEST_NUMBER:
        return False
    headers = [line for line in lines if len(line) > _LONGEST_NUMBER or not is_number(line)]
    if len(headers) >= len(lines) / 2:
        return False
    if decimal or headers:
        return bool(decimal) or not any("," in line for line in headers)
    firsts = [line.partition(",")[0] for line in lines]
    return len(set(firsts)) < len(firsts) or firsts != sorted(firsts, key=read_number)
