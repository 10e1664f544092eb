"""Bytes to text."""

import codecs
import io
import re
from itertools import islice

from dualtier.files.tables.schema import refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_CODE_PAGES = ["gb18030", "big5", "cp1252"]
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19\ufffd]")


def decode(raw: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = _encoding(raw)
    text = raw.decode(encoding, errors="replace")
    if flaw := _NOT_TEXT.search(text):
        line = text.count("\n", 0, flaw.start()) + 1
        detail = f"It is damaged, or is neither a workbook nor text: line {line} is not text in {encoding}."
        raise refusal("file", f"{detail} Export it again, as xlsx or as CSV in UTF-8.")
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:4096]
    if head.count(0) > len(head) / 4:  # in UTF-16, half of each digit is a zero byte
        return "UTF-16-LE" if head[1::2].count(0) > head[::2].count(0) else "UTF-16-BE"
    # A header is too little text for statistics, so the two encodings that prove themselves come first.
    words = b"\n".join(islice((line for line in io.BytesIO(raw) if not line.isascii()), 200))
    as_utf8 = words.decode(errors="replace")
    if not _decodes(words, "UTF-8") and _decodes(words, "GB2312"):
        return "GB18030"
    if 4 * as_utf8.count("\ufffd") <= sum(not character.isascii() for character in as_utf8):
        return "UTF-8"  # perhaps with a stray byte, which a code page would hide by garbling all the rest
    from charset_normalizer import from_bytes

    likeliest = from_bytes(words, cp_isolation=_CODE_PAGES, threshold=1).best()
    return likeliest.encoding.upper() if likeliest else "UTF-8"


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
