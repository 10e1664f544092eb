"""A table in a few words."""

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _, listed, sentences
from dualtier.files.tables.schema import Labelling, Quantity, Table

QUANTITY_NAMES: dict[Quantity | None, str] = {
    "price": _("price"),
    "energy": _("energy"),
    "power": _("power"),
    None: _("quantity not stated"),
}
LABELLING_NAMES: dict[Labelling, str] = {"start": _("start"), "end": _("end")}


def one_line(file: object, table: Table) -> str:
    understood = table.understood
    source = [
        str(file),
        understood.column and _("column {name}", name=quoted(understood.column)),
        understood.where and _("rows {labels}", labels=listed(map(quoted, understood.where))),
        table.series and customers(table),
    ]
    reading = _(
        "{source}: {extent}. Read as {unit}, every {minutes} minutes, labelled by {side}.",
        source=listed(filter(None, source)),
        extent=extent(table),
        unit=understood.unit,
        minutes=understood.period_minutes,
        side=LABELLING_NAMES[understood.stamps],
    )
    factors = listed(map(quoted, understood.multiplier))
    return sentences(reading, _("Multiplied by {names}.", names=factors) if understood.multiplier else None)


def customers(table: Table) -> str:
    count, by = len(table.series or ()), quoted(table.understood.by)
    return (
        _("1 customer by {by}", by=by) if count == 1 else _("{count:,} customers by {by}", count=count, by=by)
    )


def extent(table: Table) -> str:
    if len(table.values) == 1:
        days = _("1 day × {periods} periods", periods=table.periods)
    else:
        days = _("{days:,} days × {periods} periods", days=len(table.values), periods=table.periods)
    if not table.dates:
        return _("{days}, with no dates", days=days)
    return _("{days}, {first} to {last}", days=days, first=table.dates[0], last=table.dates[-1])
