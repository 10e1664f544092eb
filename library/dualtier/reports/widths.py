"""Text measured in a terminal's or a sheet's columns, of which a Chinese character takes two."""

import re
from unicodedata import combining, east_asian_width

_WIDE = "\u2e80-\u9fff\uff00-\uffef"
# A line may break at a space, a word's hyphen or a Chinese character, whose punctuation stays with it.
_WORD = re.compile(rf"\s*[“（]*(?:[{_WIDE}]|[A-Za-z]+-(?=[A-Za-z])|[^\s{_WIDE}]+)[，。、；：！？）”]*")


def width(text: str) -> int:
    return sum(0 if combining(each) else 2 if east_asian_width(each) in "WF" else 1 for each in text)


def padded(text: str, columns: int, *, right: bool) -> str:
    blank = " " * (columns - width(text))
    return blank + text if right else text + blank


def wrapped(text: str, columns: int) -> list[str]:
    lines = [""]
    for word in _WORD.findall(text):
        for piece in [word] if width(word.lstrip()) <= columns else word:
            if lines[-1] and width(lines[-1] + piece) > columns:
                lines.append("")
            lines[-1] += piece if lines[-1] else piece.lstrip()
    return [line for line in lines if line]
