"""The cells that calamine reads as blank though they are not: errors, and formulas never computed."""

import io
import re
import zipfile
from collections.abc import Iterator
from posixpath import join, normpath
from xml.etree import ElementTree

from xlsxwriter.utility import xl_cell_to_rowcol

from dualtier.documents.messages import _

_MAY_HAVE_ANY = re.compile(rb"""<(?:\w+:)?f[\s/>]|\bt=["']e["']""")


def cells_without_value(raw: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """What is wrong with each, by sheet, row and column. The archive's size has been checked."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {each.get("Id"): normpath(join("/xl", each.attrib["Target"]))[1:] for each in relations}
        # Programs that compute nothing ask for this, and some of them store 0 for every formula.
        is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in workbook.iterfind("{*}calcPr"))
        found = {}
        for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
            relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if _MAY_HAVE_ANY.search(content := archive.read(parts[relation])):
                found[sheet.attrib["name"]] = dict(_in_sheet(content, is_stale))
    return found


def _in_sheet(content: bytes, is_stale: bool) -> Iterator[tuple[tuple[int, int], str]]:
    row = -1
    for _event, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = xl_cell_to_rowcol(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            if detail := _problem(cell, is_stale):
                yield (row, column), detail
        element.clear()


def _problem(cell: ElementTree.Element, is_stale: bool) -> str | None:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return _("holds the error {error}. Correct its formula, or type the value.", error=(value or "")[:20])
    is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and value is not None)
    if cell.find("{*}f") is not None and not is_text and (not value or (is_stale and value == "0")):
        return _(
            "holds a formula with no stored value. Open the workbook in a spreadsheet, recalculate and save "
            "it, or type the value."
        )
    return None
