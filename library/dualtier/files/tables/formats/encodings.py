"""Bytes to text."""

import codecs
import io
import re
from itertools import filterfalse, islice
from operator import methodcaller

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.files.tables.schema import invalid

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_JAPANESE = (
    "日付 年月日 日時 時刻 時間 受渡 コマ 単価 価格 電力 需要 使用量 約定 エリア プライス 円/ 東京 実績"
)
# A header is too little text for statistics, but a wrong code page hardly ever spells the words of the trade.
_USUAL_WORDS = {
    "GB18030": "日期 时间 时刻 时段 电价 价格 电量 负荷 功率 用户 客户 单位 日前 实时 元/ 時間 電價 電量",
    "BIG5": "日期 時間 時段 電價 價格 電量 負荷 負載 功率 用戶 用電 單位 元/",
    "CP932": _JAPANESE,
    "EUC-JP": _JAPANESE,
    "CP949": "날짜 일자 일시 시간 시각 기간 구분 거래 가격 단가 전력 수요 사용량 육지 제주 원/ 1시",
}
_CODE_PAGES = ["gb18030", "big5", "cp1252"]
_OFFERED = ["UTF-8", "GB18030", "Big5", "Shift_JIS", "EUC-JP", "EUC-KR", "Windows-1252", "UTF-16"]
# Windows writes these names on files that use its own additions to them.
_SUPERSETS = {"shift_jis": "cp932", "euc_kr": "cp949", "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
_ESCAPES = ("utf-7", "unicode-escape", "raw-unicode-escape", "punycode", "idna")  # no file is saved in these
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19\ufffd]")
_NO_CONTROLS = bytes([*range(0x09, 0x0E), *range(0x1A, 0x100)])


def decode(raw: bytes, given: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = given or _encoding(raw)
    try:
        codec = codecs.lookup(encoding).name
        if codec in _ESCAPES:
            raise LookupError
        text = raw.decode(_SUPERSETS.get(codec, codec), errors="replace")
    except (LookupError, ValueError):
        detail = _(
            "{name} is not a known encoding. Give one such as UTF-8, GBK or Shift_JIS.", name=quoted(given)
        )
        raise invalid("encoding", detail, _OFFERED) from None
    if flaw := _may_have_flaws(raw, text) and _NOT_TEXT.search(text):
        line = text.count("\n", 0, flaw.start()) + 1
        if given:
            detail = _(
                "Line {line} is not text in {encoding}. Give another encoding.",
                line=line,
                encoding=quoted(given),
            )
            raise invalid("encoding", detail, _OFFERED)
        detail = _(
            "It is damaged, or is neither a workbook nor text: line {line} is not text in {encoding}. "
            "Export it again, as xlsx or as CSV in UTF-8.",
            line=line,
            encoding=encoding,
        )
        raise invalid("file", detail)
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding


def _may_have_flaws(raw: bytes, text: str) -> bool:
    """Several times as quick as the search."""
    return "\ufffd" in text or bool(raw.translate(None, _NO_CONTROLS))


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:4096]
    if head.count(0) > len(head) / 4:  # in UTF-16, half of each digit is a zero byte
        return "UTF-16-LE" if head[1::2].count(0) > head[::2].count(0) else "UTF-16-BE"
    if raw.isascii():
        return "UTF-8"
    words = b"\n".join(islice(filterfalse(methodcaller("isascii"), io.BytesIO(raw)), 200))
    if _decoded(words, "UTF-8"):
        return "UTF-8"
    spelt = {
        encoding: sum(map(_decoded(words, encoding).__contains__, usual.split()))
        for encoding, usual in _USUAL_WORDS.items()
    }
    if any(spelt.values()):
        return max(spelt, key=spelt.__getitem__)
    if _decoded(words, "GB2312"):
        return "GB18030"
    as_utf8 = words.decode(errors="replace")
    if 4 * as_utf8.count("\ufffd") <= sum(not character.isascii() for character in as_utf8):
        return "UTF-8"  # with a stray byte, which a code page would hide by garbling all the rest
    if re.search("[ぁ-ヶ]{2}", _decoded(words, "CP932")):
        return "CP932"
    from charset_normalizer import from_bytes

    likeliest = from_bytes(words, cp_isolation=_CODE_PAGES, threshold=1).best()
    return likeliest.encoding.upper() if likeliest else "UTF-8"


def _decoded(raw: bytes, encoding: str) -> str:
    """Empty if it is not text in this encoding."""
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return ""
