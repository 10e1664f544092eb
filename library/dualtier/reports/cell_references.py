"""References for a workbook's formulas. Rows and columns count from 0, as in a `TableBlock`'s `rows`."""

_HEADING_ROWS = 1


def cell(row: int, column: int, sheet: str = "") -> str:
    from xlsxwriter.utility import xl_rowcol_to_cell  # here, so that a client never loads it

    return f"{_on(sheet)}{xl_rowcol_to_cell(row + _HEADING_ROWS, column)}"


def cells(rows: int | range, columns: int | range, sheet: str = "") -> str:
    """A block, which must not be empty."""
    down, across = (range(each, each + 1) if isinstance(each, int) else each for each in (rows, columns))
    return f"{cell(down[0], across[0], sheet)}:{cell(down[-1], across[-1])}"


def _on(sheet: str) -> str:
    from xlsxwriter.utility import quote_sheetname

    return f"{quote_sheetname(sheet)}!" if sheet else ""
