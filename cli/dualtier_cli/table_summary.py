"""What was understood of a file, for a person to check against it."""

import numpy as np
from rich.text import Text

from dualtier.documents.wording import quoted
from dualtier.files.tables.describing import extent
from dualtier.files.tables.schema import Table
from dualtier_cli import layout

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def print_table(table: Table) -> None:
    understood = table.understood
    facts = {
        "File": understood.format + (f", sheet {quoted(understood.sheet)}" if understood.sheet else ""),
        "Layout": understood.layout.replace("_", " "),
        "Column": understood.column and quoted(understood.column),
        "Rows": ", ".join(map(quoted, understood.where)),
        "Customers": table.series and f"{len(table.series):,}, by {quoted(understood.by)}",
        "Times from": ", ".join(map(quoted, understood.time_columns)),
        "Unit": f"{understood.unit} ({understood.quantity or 'quantity not stated'}), given in {table.unit}",
        "Periods": f"{understood.period_minutes} minutes, labelled by their {understood.stamps}",
        "Dates": understood.date_order and f"written {_ORDERS[understood.date_order]}",
        "Result": extent(table),
        "Values": "lowest {:,.6g}, mean {:,.6g}, highest {:,.6g}".format(
            *(figure(table.values) for figure in (np.min, np.mean, np.max))
        ),
    }
    layout.show(
        *(Text.assemble((f"{name:12}", "dim"), fact) for name, fact in facts.items() if fact),
        *layout.notices("Skipped days", [f"{each.date}: {each.reason}" for each in table.skipped], "yellow"),
        *layout.notices("Warnings", [each.message for each in table.warnings], "yellow"),
    )
