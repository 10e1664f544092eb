"""xlsx and xls, read by calamine in a child process.

Calamine is fast, but it aborts its process on some damaged files, and on a sheet with one cell in a far
corner. That must not be the service's process.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

from dualtier.documents.messages import _
from dualtier.files.tables.formats import archives
from dualtier.files.tables.schema import Limits, invalid
from dualtier.files.tables.values.cells import Sheet, too_many_cells

XLSX = archives.ZIP
XLS = b"\xd0\xcf\x11\xe0"

_CHILD = Path(__file__).with_name("workbook_child.py")
_PATIENCE_SECONDS = 120
_DAYS_TO_1904 = 1_462
_SETTINGS = "xl/workbook.xml"
# The record DATEMODE, set to 1, beside the record PRECISION.
_DATE_MODE_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00")
DAMAGED = _(
    "The workbook cannot be read: it is damaged, has a password, or has stray cells far from its table. "
    "Copy the table into a new one, or save it as CSV."
)


def read_workbook(raw: bytes, sheet: str | None, limits: Limits, *, verbatim: bool = False) -> list[Sheet]:
    """The sheets that are not hidden, and the one named even if it is. `verbatim`: all, and untrimmed."""
    kind = "xlsx" if raw.startswith(XLSX) else "xls"
    if kind == "xlsx" and archives.members(raw, limits) is None:
        raise invalid("file", DAMAGED)
    request = json.dumps(
        {"sheet": sheet, "verbatim": verbatim, "cells": limits.cells, "unpacked_bytes": limits.unpacked_bytes}
    )
    try:
        child = subprocess.run(
            [sys.executable, "-P", _CHILD],
            input=request.encode() + b"\n" + raw,
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
            check=True,
        )
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired):
        raise invalid("file", DAMAGED) from None
    if (sheets := json.loads(child.stdout)) is None:
        raise too_many_cells(limits)
    offset = _DAYS_TO_1904 if _counts_from_1904(raw) else 0
    return [
        replace(Sheet.of(kind, name, rows, limits), serial_offset=offset) for name, rows in sheets.items()
    ]


def _counts_from_1904(raw: bytes) -> bool:
    """As old Macs did. Calamine allows for it only in cells that are formatted as dates."""
    if raw.startswith(XLS):
        return bool(_DATE_MODE_1904.search(raw))
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        settings = archive.read(_SETTINGS) if _SETTINGS in archive.namelist() else b""
    return bool(re.search(rb"date1904=.(1|true)", settings))
