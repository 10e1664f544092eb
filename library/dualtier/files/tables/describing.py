"""A table in a few words."""

from dualtier.documents.wording import quoted
from dualtier.files.tables.schema import Table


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
