"""Bytes to sheets. The content tells the format, because exports are often misnamed."""

from dualtier.files.tables.formats.delimited import read_delimited
from dualtier.files.tables.formats.encodings import decode
from dualtier.files.tables.formats.records import is_json, read_records
from dualtier.files.tables.formats.workbooks import XLS, XLSX, read_workbook
from dualtier.files.tables.schema import ImportOptions, Limits, refusal
from dualtier.files.tables.values.cells import Sheet


def read_sheets(raw: bytes, options: ImportOptions, limits: Limits) -> list[Sheet]:
    if len(raw) > limits.file_bytes:
        raise refusal("file", f"It is larger than the limit of {limits.file_bytes:,} bytes. Send fewer days.")
    if raw.startswith((XLSX, XLS)):
        return read_workbook(raw, options.sheet, limits)
    text, encoding = decode(raw)
    if text.lstrip().startswith(("<", "%PDF")):
        raise refusal("file", "It is a web page, XML or PDF. Open it and save the table as xlsx or CSV.")
    if is_json(text):
        return read_records(text, limits)
    return [read_delimited(text, encoding, options.decimal, limits)]
