"""Bytes to sheets. The content tells the format, because exports are often misnamed."""

import re

from dualtier.documents.messages import _
from dualtier.files.tables.formats import archives
from dualtier.files.tables.formats.delimited import read_delimited
from dualtier.files.tables.formats.encodings import decode
from dualtier.files.tables.formats.records import is_json, read_records
from dualtier.files.tables.formats.workbooks import XLS, XLSX, read_workbook
from dualtier.files.tables.schema import ImportOptions, Limits, invalid
from dualtier.files.tables.values.cells import Sheet

_FENCE = re.compile(r"^ *```+\w* *(?=\r?$)", re.MULTILINE)
_RULE = re.compile(r"^ *+\|? *+:?-+:? *+(?:\| *+:?-+:? *+)+\|? *+(?=\r?$)", re.MULTILINE)


def read_sheets(raw: bytes, options: ImportOptions, limits: Limits) -> list[Sheet]:
    if len(raw) > limits.file_bytes:
        detail = _(
            "It is larger than the limit of {limit:,} bytes. Send fewer days.", limit=limits.file_bytes
        )
        raise invalid("file", limits.naming("file_bytes", detail))
    if raw.startswith(archives.GZIP):
        raw = archives.gunzipped(raw, limits)
    files = archives.members(raw, limits) if raw.startswith(archives.ZIP) else None
    if files is None or archives.is_workbook(files):
        return _unpacked_sheets(raw, options, limits)
    name, content, among_others = archives.table_in(raw, files, options.sheet)
    sheets = _unpacked_sheets(content, options, limits)
    for sheet in sheets:
        sheet.name = f"{name}/{sheet.name}" if sheet.name and among_others else sheet.name or name
    return sheets


def _unpacked_sheets(raw: bytes, options: ImportOptions, limits: Limits) -> list[Sheet]:
    if raw.startswith((XLSX, XLS)):
        return read_workbook(raw, options.sheet, limits)
    text, encoding = decode(raw, options.encoding)
    text = _without_markdown(text)
    if re.match(r"\s*(<|%PDF)", text):
        raise invalid("file", _("It is a web page, XML or PDF. Open it and save the table as xlsx or CSV."))
    if re.match(r"\W*(100\W+NEM1[23]|200,.*\s+300,\d{8},)", text):
        detail = _(
            "It is Australian meter data (NEM12), which is not read. Export a table of times and values."
        )
        raise invalid("file", detail)
    if is_json(text):
        return read_records(text, limits)
    return [read_delimited(text, encoding, options.decimal, limits)]


def _without_markdown(text: str) -> str:
    """A table pasted from a chat has a fence around it, a rule under its headings, or cells in bold."""
    if "```" in text:
        text = _FENCE.sub("", text)
    if _RULE.search(text, 0, 30_000):
        text = re.sub(r"(?<![^|\s])\*\*([^*|\n]+)\*\*(?![^|\s])", r"\1", _RULE.sub("", text))
    return text
