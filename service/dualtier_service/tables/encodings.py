"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from dualtier_service.tables.schema import refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_CODE_PAGES = ["gb18030", "big5", "cp1252"]
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(raw: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = _encoding(raw)
    with suppress(UnicodeDecodeError):
        if encoding and not _BINARY.search(text := raw.decode(encoding)):
            return text.lstrip("\ufeff").rstrip("\x1a"), encoding
    raise refusal("file", "It is damaged, or is neither a workbook nor text in UTF-8, UTF-16 or GBK.")


def _encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:4096]
    if head.count(0) > len(head) / 4:  # in UTF-16, half of each digit is a zero byte
        return "UTF-16-LE" if head[1::2].count(0) > head[::2].count(0) else "UTF-16-BE"
    # A header is too little text for statistics, so the two encodings that prove themselves come first.
    for strict, encoding in (("UTF-8", "UTF-8"), ("GB2312", "GB18030")):
        with suppress(UnicodeDecodeError):
            raw.decode(strict)
            return encoding
    from charset_normalizer import from_bytes

    words = b"\n".join([line for line in raw.splitlines() if not line.isascii()][:200])
    likeliest = from_bytes(words, cp_isolation=_CODE_PAGES, threshold=1).best()
    return likeliest.encoding.upper() if likeliest else None
