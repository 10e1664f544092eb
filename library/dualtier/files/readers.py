"""Scenarios and tables, read from a program or a notebook as the command reads them."""

import logging
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from dualtier.documents.arrays import is_pandas
from dualtier.documents.findings import Notice
from dualtier.documents.messages import located
from dualtier.documents.validation import check_types
from dualtier.files.paths import read_bytes
from dualtier.files.scenarios.reader import read_scenario_document
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions, Table
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.schema import Scenario

log = logging.getLogger("dualtier")


def _log(notice: Notice) -> None:
    """As a warning, since that is the least that Python shows where logging is not set up."""
    log.warning("%s", located(notice.pointer, notice.message))


def read_scenario(path: str | PathLike[str], *, on_notice: Callable[[Notice], object] = _log) -> Scenario:
    """Read JSON, YAML or a workbook, with the files that it names. Raises `InvalidInput`.

    `on_notice` hears how each of those files was read, and what was assumed or left out. By default that is
    logged, which a notebook shows below the cell.
    """
    document = read_scenario_document(Path(path).expanduser(), on_notice)
    return check_scenario(document)


def read_table(path: Any, **options: Any) -> Table:
    """Read prices or load as days × periods, from a file, a DataFrame, a Series or an array.

    The options are the flags of `dualtier import`. Raises `InvalidInput`, which points at the option that
    mends the fault. The table's `warnings` and `skipped` say what was assumed and left out.
    """
    checked = check_types(ImportOptions, options)
    if isinstance(path, str | PathLike):
        return import_table(read_bytes(Path(path).expanduser()), checked, LOCAL_LIMITS)
    table = import_table(_as_csv(path).encode(), checked, LOCAL_LIMITS)
    understood = table.understood.model_copy(update={"format": type(path).__name__})
    return table.model_copy(update={"understood": understood})


def _as_csv(values: Any) -> str:
    """So that a frame is read by the same rules as a file. Mere numbers of rows and columns are left out."""
    if not is_pandas(values):
        array = np.ma.asarray(values)
        if array.ndim not in (1, 2):
            raise TypeError(
                f"read_table takes a path, a DataFrame, a Series or an array, not {values!r:.60}."
            )
        rows = array.reshape(len(array), -1).tolist()
        return "\n".join(",".join("NaN" if cell is None else str(cell) for cell in row) for row in rows)
    frame = (
        values
        if values.ndim == 2
        else values.to_frame(values.name if isinstance(values.name, str) else "value")
    )
    if frame.columns.nlevels > 1:
        frame = frame.set_axis([" ".join(map(str, names)) for names in frame.columns], axis="columns")
    has_index = frame.index.name is not None or frame.index.inferred_type != "integer"
    has_header = list(frame.columns) != list(range(frame.shape[1]))
    text: str = frame.to_csv(index=has_index, header=has_header, na_rep="NaN")
    return text
