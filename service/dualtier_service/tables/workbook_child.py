"""The process that `workbooks` starts: a line of JSON and a workbook in, its sheets out as JSON.

It imports nothing of dualtier, so that it starts at once.
"""

import io
import json
import sys
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_BYTES_A_CELL = 200
_BYTES_TO_START = 500_000_000


def _cell(value: object) -> str | float:
    match value:
        case float():
            return value
        case int() if not isinstance(value, bool):
            return float(value)
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
        case date() if str(value)[:10] in ("1899-12-31", "1900-01-01", "1904-01-02"):
            return "24:00"  # Excel keeps it as day 1
        case date() | time():
            return value.isoformat()
        case _:
            return str(value).strip()


def _sheets(raw: bytes, named: str | None, cells: int) -> dict[str, list[list[str | float]]] | None:
    """None if they have more cells than allowed."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    tabs = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    names = [tab.name for tab in tabs if tab.name == named] or [
        tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible
    ]
    sheets = {}
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells - (last_row + 1) * (last_column + 1)) < 0:
            return None
        sheets[name] = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    return sheets


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    if sys.platform == "linux":
        import resource

        most = _BYTES_TO_START + request["unpacked_bytes"] + _BYTES_A_CELL * request["cells"]
        if resource.getrlimit(resource.RLIMIT_AS)[1] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.stdout.write(json.dumps(_sheets(sys.stdin.buffer.read(), request["sheet"], request["cells"])))


if __name__ == "__main__":
    main()
