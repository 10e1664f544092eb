"""Sheets, columns and settings, which are found by their labels. So those are part of the format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from dualtier.documents.messages import _
from dualtier.scenario.labels import Kind

RECORD_SHEET = "dualtier"  # hidden: see `record`

IN_DETAIL = _("In detail")  # stands in a cell whose field is given as a series, on another sheet
FIRST_SHEETS = SCENARIO_SHEET, BOOK_SHEET = _("Settings and rules"), _("Book and rules")  # tell them apart
YES, NO = _("Yes"), _("No")


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a sheet, or a row of the settings."""

    title: str
    kind: Kind | Literal["time", "formula", "remark"] = (
        "text"  # a remark is for the reader, and is not read back
    )
    help: str = ""
    unit: str | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    pattern: str = ""  # the pointer of its field, with `*` for any item
    width: int = 15  # characters
    default: object = None  # what a blank cell stands for, if that is a value


@dataclass(frozen=True, eq=False)
class SheetLayout:
    title: str
    note: str
    columns: tuple[Column, ...]
    items: str = ""  # the list that it has a row for each item of
    series: tuple[str, ...] = ()  # the fields that it holds in a column for each period
    is_rare: bool = False
    is_free: bool = False  # it is read as a trader's own table is, whatever its headings
    last: Column | None = None  # a column that stands after the periods

    @property
    def holds_settings(self) -> bool:
        return SETTING in self.columns


@dataclass(frozen=True)
class Format:
    """One kind of document's workbook."""

    version: int
    sheets: tuple[SheetLayout, ...]  # the first holds the settings
    sections: Mapping[str, list[Column]]  # the settings, under their headings
    other_kind: str  # what to say of a workbook that lacks the first sheet

    @property
    def lists(self) -> list[str]:
        return [sheet.items for sheet in self.sheets if sheet.items]


FORMAT_VERSION = Column(_("Format version"), "number", _("Of this workbook. Leave it as it is."))

SETTING = Column(_("Setting"), width=42)
VALUE = Column(_("Value"), width=30)
UNIT = Column(_("Unit"), "remark", width=11)
DEFAULT = Column(_("If blank"), "remark", width=16)
HELP = Column(_("Help"), "remark", width=110)
SETTINGS_COLUMNS = (SETTING, VALUE, UNIT, DEFAULT, HELP)

BAND = Column(_("Name of the band"), help=_("Any name will do."), width=18)
HOURS = Column(
    _("Clock times"),
    help=_("Such as 08:00-11:00, 17:00-21:00. A range may run over midnight, as 23:00-07:00 does."),
    width=62,
)

GUESS = Column(_("Assumed value"), "remark", width=58)
CHECKED = Column(_("Checked"), "flag", width=12)
POINTER = Column(_("Field"), width=44)
ASSUMED = SheetLayout(
    _("Assumed values"),
    _("Overtype a yellow cell to make it yours. If a value is right as it stands, mark it as checked here."),
    (GUESS, CHECKED, POINTER),
)
