"""What the workbook tells its reader: units, help, and what a blank cell stands for."""

from collections.abc import Iterator
from typing import Any

from dualtier.documents.fields import FRACTION
from dualtier.documents.messages import _, listed, located, sentences
from dualtier.files.scenarios.workbook import layout
from dualtier.files.scenarios.workbook.layout import Column, SheetLayout
from dualtier.scenario.labels import CHOICES, FIELDS, unit_label

ASSUMED_BANNER = _(
    "The yellow cells, on any sheet, are assumed and are not your figures. Overtype them "
    "before you act on a plan. The sheet “{sheet}” lists them.",
    sheet=layout.ASSUMED.title,
)


def unit_of(unit: str | None, document: dict[str, Any]) -> str:
    return unit_label(unit, document.get("currency", FIELDS["/currency"].info.default))


def default_of(column: Column) -> Any:
    """What a blank cell stands for, if that is a value."""
    default = FIELDS[column.pattern].info.default if column.pattern else None
    return default if isinstance(default, str | int | float) else None


def notes_of(sheet: SheetLayout, document: dict[str, Any]) -> Iterator[str]:
    """The lines under a sheet's title."""
    yield sheet.note
    if sheet is layout.PACKAGES:
        usual = listed(CHOICES[name] for name in FIELDS["/retail/packages"].info.default)
        yield _("With no row, these are on sale: {packages}.", packages=usual)
    if sheet.series:
        for about in (FIELDS[each] for each in (*sheet.series, *(c.pattern for c in sheet.columns)) if each):
            unit = unit_of(about.unit, document)
            yield located(
                _("{label} ({unit})", label=about.label, unit=unit) if unit else about.label, about.help
            )


def help_above(column: Column) -> str:
    """Of a column, which has no cell of its own to show its default in."""
    default = default_of(column)
    if isinstance(default, bool):
        default = layout.YES if default else layout.NO
    elif isinstance(default, int | float):
        default = format(default, ".0%" if column.unit == FRACTION else "g")
    blank = None if default is None else _("If blank: {value}.", value=default)
    return sentences(column.help, _where_in_detail(column), blank)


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
