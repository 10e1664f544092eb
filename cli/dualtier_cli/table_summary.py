"""What was understood of a file, for a person to check against it."""

import numpy as np
from rich.cells import set_cell_size
from rich.text import Text

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import Language, _, listed, located, some_of, translated
from dualtier.files.tables.description import LABELLING_NAMES, QUANTITY_NAMES, customers, extent
from dualtier.files.tables.schema import Table
from dualtier_cli import layout

_ORDERS = {"dmy": _("written day first"), "mdy": _("written month first"), "ymd": _("written year first")}
_LAYOUTS = {
    "row_per_interval": _("row per interval"),
    "row_per_day": _("row per day"),
    "column_per_day": _("column per day"),
    "curve": _("curve"),
}


def print_table(table: Table, lang: Language) -> None:
    facts = [(translated(name, lang), translated(fact, lang)) for name, fact in _facts(table).items() if fact]
    skipped = [translated(located(str(each.date), each.reason), lang) for each in table.skipped]
    warnings = [translated(each.message, lang) for each in table.warnings]
    layout.show(
        *(Text.assemble((set_cell_size(name, 12), "dim"), fact) for name, fact in facts),
        *layout.notices(translated(_("Skipped days"), lang), skipped, "yellow"),
        *layout.notices(translated(_("Warnings"), lang), warnings, "yellow"),
    )


def _facts(table: Table) -> dict[str, str | None]:
    understood, values = table.understood, np.array(table.values)
    sheet = understood.sheet and _("sheet {name}", name=quoted(understood.sheet))
    return {
        _("File"): listed(filter(None, [understood.format, sheet])),
        _("Layout"): _LAYOUTS[understood.layout],
        _("Column"): understood.column and quoted(understood.column),
        _("Not read"): some_of(map(quoted, understood.other_columns)),
        _("Rows"): some_of(map(quoted, understood.where), 20),
        _("Sum of"): customers(table) if table.series else None,
        _("Multiplier"): some_of(map(quoted, understood.multiplier)),
        _("Times from"): some_of(map(quoted, understood.time_columns)),
        _("Unit"): _(
            "{unit} ({quantity}), given in {standard}",
            unit=understood.unit,
            quantity=QUANTITY_NAMES[understood.quantity],
            standard=table.unit,
        ),
        _("Periods"): _(
            "{minutes} minutes, labelled by their {side}",
            minutes=understood.period_minutes,
            side=LABELLING_NAMES[understood.stamps],
        ),
        _("Dates"): understood.date_order and _ORDERS[understood.date_order],
        _("Result"): extent(table),
        _("Values"): _(
            "lowest {lowest:,.6g}, mean {mean:,.6g}, highest {highest:,.6g}",
            lowest=values.min(),
            mean=values.mean(),
            highest=values.max(),
        ),
    }
