"""What the workbook tells its reader: units, help, and what a blank cell stands for."""

from collections.abc import Iterator
from typing import Any

from dualtier.documents.messages import _, listed, located, sentences
from dualtier.files.scenarios.workbook import layout
from dualtier.files.workbooks.layout import Column, SheetLayout
from dualtier.files.workbooks.pages import if_blank, unit_of
from dualtier.scenario.labels import CHOICES, FIELDS


def notes_of(sheet: SheetLayout, document: dict[str, Any]) -> Iterator[str]:
    """The lines under a sheet's title."""
    yield sheet.note
    if sheet is layout.PACKAGES:
        usual = listed(CHOICES[name] for name in FIELDS["/retail/packages"].info.default)
        yield _("With no row, these are on sale: {packages}.", packages=usual)
    if sheet.series:
        for about in (FIELDS[each] for each in (*sheet.series, *(c.pattern for c in sheet.columns)) if each):
            unit = unit_of(about.heading_unit, document)
            yield located(
                _("{label} ({unit})", label=about.label, unit=unit) if unit else about.label, about.help
            )


def help_above(column: Column) -> str:
    """Of a column, which has no cell of its own to show its default in."""
    return sentences(column.help, _where_in_detail(column), if_blank(column))


def help_beside(setting: Column) -> str:
    group, _slash, key = setting.pattern.rpartition("/")
    models = [name for name, fields in layout.CHOICE_FIELDS.items() if key in fields]
    if group == "/retail/choice" and len(models) == 1:
        return sentences(_("Only with “{model}”.", model=CHOICES[models[0]]), setting.help)
    if group.startswith("/retail") and key in ("min", "max"):
        return sentences(setting.help, FIELDS[group].help)
    return sentences(setting.help, _where_in_detail(setting))


def _where_in_detail(column: Column) -> str | None:
    sheet = layout.SHEET_OF_SERIES.get(column.pattern)
    return _("For more than one number, use the sheet “{sheet}”.", sheet=sheet.title) if sheet else None
