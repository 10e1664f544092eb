"""What a Chinese keyboard types, and a web page pastes, in place of YAML's punctuation."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from dualtier.documents.messages import _

ODD_SPACES = "\u3000\u00a0\u2002\u2003\u2009\u202f\u200b\ufeff"

# The plain character that each stands for, and its name.
_LOOKALIKES = {
    character: (plain, name)
    for characters, plains, name in (
        ("：", ":", _("a full-width colon")),
        ("，、；", ",,,", _("a Chinese comma or semicolon")),
        ("［］【】｛｝", "[][]{}", _("a full-width bracket")),
        ("“”‘’＂＇「」", '""\'\'"\'""', _("a Chinese quotation mark")),
        ("－−–—", "----", _("a full-width dash")),
        ("＃", "#", _("a full-width hash sign")),
        ("\u3000", " ", _("a full-width space")),
        (ODD_SPACES[1:], " " * 7, _("a no-break or invisible space")),
    )
    for character, plain in zip(characters, plains, strict=True)
}
_IN_NUMBERS = str.maketrans("−–—。", "---.", ODD_SPACES)
_LOOKALIKE = re.compile(f"[{''.join(_LOOKALIKES)}]")
_FIRST_IN_LINE = re.compile(f"^.*?{_LOOKALIKE.pattern}", re.MULTILINE)
_IN_INDENT = re.compile(f"^[ -]*[{ODD_SPACES}]", re.MULTILINE)
# Where they do no harm: in comments, in quotes, in clock times, and within a name on a line of its own.
_HARMLESS = re.compile(
    r"""(?:^|(?<= ))\#.*|(?<![^\s\[{,])(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|"[^"“”\n]*)"""
    r"|(?<=\d)：(?=\d\d)"
    r"|^[ -]*(?:name|currency|file|\w*column|sheet|where|by): +[^\s\[{“‘].*",
    re.MULTILINE,
)


def lookalikes(text: str) -> Iterator[int]:
    """The index of each."""
    return (match.start() for match in _LOOKALIKE.finditer(text))


def culprit(text: str, bad_line: int, gets_further: Callable[[str], bool]) -> int | None:
    """Of YAML that fails at `bad_line`, the index of the character to blame, if one is.

    A parser stumbles some way after such a character, which is to blame if retyping it gets further.
    """
    masked = _HARMLESS.sub(lambda match: "x" * len(match[0]), text)
    up_to_there = "\n".join(masked.split("\n")[: bad_line + 1])
    if not (suspects := list(lookalikes(up_to_there))):
        return None
    first_in_each_line = [match.end() - 1 for match in _FIRST_IN_LINE.finditer(up_to_there)]
    if any(gets_further(_retyped(text, indices)) for indices in (suspects, first_in_each_line)):
        return suspects[0]
    in_indent = _IN_INDENT.search(up_to_there)  # nobody knows how many spaces it stands for
    return in_indent.end() - 1 if in_indent else None


def _retyped(text: str, indices: list[int]) -> str:
    characters = list(text)
    for index in indices:
        plain = _LOOKALIKES[text[index]][0]
        characters[index] = f"{plain} " if plain in ":-" and text[index + 1 : index + 2] != " " else plain
    return "".join(characters)


def as_half_width(text: str) -> str:
    """Of a number, a date or a keyword."""
    return unicodedata.normalize("NFKC", text.translate(_IN_NUMBERS))


def complaint(text: str, index: int) -> str:
    plain, name = _LOOKALIKES[text[index]]
    place = {"line": text.count("\n", 0, index) + 1, "column": index - text.rfind("\n", 0, index)}
    if plain == " ":
        return _(
            "Line {line}, column {column} has {name}. Type a plain space there, or delete it.",
            name=name,
            **place,
        )
    return _(
        "Line {line}, column {column} has {name}, “{character}”. With the keyboard in English mode, type "
        "{plain} there. If it is part of a name, put the name in straight quotes.",
        name=name,
        character=text[index],
        plain=_("a colon and a space") if plain == ":" else _("the character {character}", character=plain),
        **place,
    )
