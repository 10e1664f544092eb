"""What was understood of a file, for a person to check against it."""

import numpy as np
from rich.text import Text

from dualtier.documents.wording import quoted
from dualtier_cli import layout
from dualtier_service.tables.schema import Table

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def print_table(table: Table) -> None:
    understood = table.understood
    facts = {
        "File": understood.format + (f", sheet {quoted(understood.sheet)}" if understood.sheet else ""),
        "Layout": understood.layout.replace("_", " "),
        "Column": understood.column and quoted(understood.column),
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


def one_line(file: object, table: Table) -> str:
    understood = table.understood
    column = f", column {quoted(understood.column)}" if understood.column else ""
    return (
        f"{file}{column}: {extent(table)}. Read as {understood.unit}, "
        f"every {understood.period_minutes} minutes, labelled by {understood.stamps}."
    )


def extent(table: Table) -> str:
    days = f"{len(table.values):,} day{'s' * (len(table.values) > 1)} × {table.periods} periods"
    return f"{days}, {table.dates[0]} to {table.dates[-1]}" if table.dates else f"{days}, with no dates"
