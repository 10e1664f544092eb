"""How the workbook's cells look."""

from typing import Any, Literal

from dualtier.documents.fields import FRACTION
from dualtier.files.workbooks.layout import Column

Role = Literal[
    "title", "banner", "note", "help", "header", "heading", "label", "remark", "free", "input", "assumed"
]

INK, GREY, YELLOW = "#1F3A5F", "#5F6B7A", "#FFF2CC"

_INPUT = {"border": 1, "border_color": "#B8C2CE"}
_RULED = {"bottom": 1, "bottom_color": "#E4E8ED"}
_ROLES: dict[Role, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": INK},
    "banner": {"bold": True, "font_color": "#7A4B00", "bg_color": YELLOW},
    "note": {"font_color": GREY},
    "help": {"font_color": GREY, "font_size": 9, "text_wrap": True, "valign": "bottom", "indent": 1},
    "header": {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True, "align": "center"}
    | _INPUT,
    "heading": {"bold": True, "font_color": INK, "bg_color": "#DDE6F1"},
    "label": {"indent": 1, **_RULED},
    "remark": {"font_color": GREY, "align": "left", "indent": 1, **_RULED},
    "free": {},
    "input": _INPUT,
    "assumed": {"bg_color": YELLOW, **_INPUT},
}


class Styles:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[Role, str], Any] = {}
        self.overtyped = workbook.add_format({"bg_color": "white"})

    def of(self, role: Role, column: Column | None = None) -> Any:
        key = role, _number_format(column)
        if key not in self._formats:
            properties = {"valign": "vcenter", "num_format": key[1], **_ROLES[role]}
            self._formats[key] = self._workbook.add_format(properties)
        return self._formats[key]


def _number_format(column: Column | None) -> str:
    if column is None:
        return "General"
    if column.unit == FRACTION:
        return "0.0##%"
    # As text, a name keeps its leading zeros, and does not turn into a formula when it is edited.
    return {"text": "@", "formula": "@", "time": "@", "date": "yyyy-mm-dd"}.get(column.kind, "General")
