"""A scenario, written as a workbook."""

from typing import Any

from dualtier.documents.messages import Language
from dualtier.files.scenarios.workbook.empties import empties_in
from dualtier.files.scenarios.workbook.entries import rows_of
from dualtier.files.scenarios.workbook.guidance import help_above, notes_of
from dualtier.files.scenarios.workbook.layout import FORMAT
from dualtier.files.workbooks.pages import Page
from dualtier.files.workbooks.record import Record
from dualtier.files.workbooks.writer import written_workbook


def as_workbook(document: dict[str, Any], language: Language) -> bytes:
    """`document` is as `plain_document` gives it."""
    record, dates = Record.of(document, FORMAT.lists), document["market"].get("dates") or []
    record.empties, record.days_are_unsorted = dict(empties_in(document)), dates != sorted(dates)
    pages = (
        Page(each, notes_of(each, document), rows_of(each, document), help_above) for each in FORMAT.sheets
    )
    return written_workbook(pages, document, record, len(document["retail"]["bands"]), language)
