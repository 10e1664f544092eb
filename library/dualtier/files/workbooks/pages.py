"""What is to stand on a sheet, before it is given any look."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from dualtier.documents.fields import FRACTION
from dualtier.documents.messages import _
from dualtier.files.workbooks import layout
from dualtier.files.workbooks.layout import Column, Format, SheetLayout
from dualtier.scenario.labels import FIELDS, unit_label


class Entry(NamedTuple):
    """A cell's content."""

    value: Any = None
    place: str = ""  # the pointer of the value, if it is the document's and no mere key
    column: Column | None = None  # how to show it, where that differs from row to row


class Row(NamedTuple):
    entries: dict[Column, Entry]
    by_period: Entry | None = None  # whose value is a list
    heading: str = ""


class Page(NamedTuple):
    sheet: SheetLayout
    notes: Iterable[str]  # the lines under its title
    rows: Iterable[Row]
    help_above: Callable[[Column], str]


def unit_of(unit: str | None, document: dict[str, Any]) -> str:
    return unit_label(unit, document.get("currency", FIELDS["/currency"].info.default))


def if_blank(column: Column) -> str | None:
    default = column.default
    if isinstance(default, bool):
        default = layout.YES if default else layout.NO
    elif isinstance(default, str):
        default = column.choices.get(default, default)
    elif isinstance(default, int | float):
        default = format(default, ".0%" if column.unit == FRACTION else "g")
    return None if default is None else _("If blank: {value}.", value=default)


def settings_rows(
    form: Format,
    document: dict[str, Any],
    value_of: Callable[[Column], Entry],
    help_of: Callable[[Column], str],
) -> Iterator[Row]:
    for heading, settings in form.sections.items():
        yield Row({}, heading=heading)
        for setting in settings:
            is_version = setting is layout.FORMAT_VERSION
            yield Row(
                {
                    layout.SETTING: Entry(setting.title),
                    layout.VALUE: Entry(form.version, "", setting) if is_version else value_of(setting),
                    layout.UNIT: Entry(unit_of(setting.unit, document)),
                    layout.DEFAULT: Entry(setting.default, "", setting),
                    layout.HELP: Entry(help_of(setting)),
                }
            )


def assumed_rows(document: dict[str, Any], label_of: Callable[[str], str]) -> Iterator[Row]:
    for mark in document.get("assumed", ()):
        yield Row({layout.GUESS: Entry(label_of(mark)), layout.POINTER: Entry(mark)})
