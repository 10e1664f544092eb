"""The process that `workbooks` starts: a line of JSON and a workbook in, its sheets out as JSON.

It imports nothing of dualtier, so that it starts at once.
"""

import io
import json
import sys
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_DAY_ONE = (date(1899, 12, 31), date(1900, 1, 1), date(1904, 1, 2))  # as calamine reads the serial number 1
_BYTES_A_CELL = 200
_BYTES_TO_START = 500_000_000


def _cell(value: object, day_one: str) -> str | float:
    match value:
        case float():
            return value
        case int() if not isinstance(value, bool):
            return float(value)
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
        case datetime() if value.date() in _DAY_ONE:
            return value.time().isoformat()
        case date() if value in _DAY_ONE:
            return day_one
        case datetime():  # times that were filled down drift, to 23:59:59.995
            return (value + timedelta(seconds=0.5)).isoformat(timespec="seconds")
        case date() | time():
            return value.isoformat()
        case _:
            return str(value).strip()


def _sheets(
    raw: bytes, named: str | None, cells: int, verbatim: bool
) -> dict[str, list[list[str | float]]] | None:
    """None if they have more cells than allowed."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    tabs = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    names = [tab.name for tab in tabs if tab.name == named] or [
        tab.name for tab in tabs if verbatim or tab.visible == SheetVisibleEnum.Visible
    ]
    sheets = {}
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells - (last_row + 1) * (last_column + 1)) < 0:
            return None
        rows = sheet.to_python(skip_empty_area=False)
        # Excel keeps 24:00 as day one, but some programs put every time of day on it.
        others = any(
            isinstance(cell, datetime) and cell.date() in _DAY_ONE for row in rows[:120] for cell in row
        )
        sheets[name] = [
            [
                cell if verbatim and isinstance(cell, str) else _cell(cell, "00:00" if others else "24:00")
                for cell in row
            ]
            for row in rows
        ]
    return sheets


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    if sys.platform == "linux":
        import resource

        most = _BYTES_TO_START + request["unpacked_bytes"] + _BYTES_A_CELL * request["cells"]
        if resource.getrlimit(resource.RLIMIT_AS)[1] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.stdout.write(
        json.dumps(_sheets(sys.stdin.buffer.read(), request["sheet"], request["cells"], request["verbatim"]))
    )


if __name__ == "__main__":
    main()
