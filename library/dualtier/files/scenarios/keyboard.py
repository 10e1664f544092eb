"""What a Chinese keyboard types, and a web page pastes, in place of YAML's punctuation."""

import re
import unicodedata
from collections.abc import Iterator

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
# Where they do no harm: in comments, in quotes, in clock times, and within a name on a line of its own.
_HARMLESS = re.compile(
    r"""(?:^|(?<= ))\#.*|(?<![^\s\[{,])(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*')|(?<=\d)：(?=\d\d)"""
    r"|^[ -]*(?:name|currency|file|column|sheet|where|by): +[^\s\[{“‘].*",
    re.MULTILINE,
)


def lookalikes(text: str) -> Iterator[int]:
    """The index of each."""
    return (match.start() for match in _LOOKALIKE.finditer(text))


def lookalikes_in_syntax(text: str) -> list[int]:
    """Of YAML that cannot be parsed, those that stand where its punctuation might."""
    return list(lookalikes(_HARMLESS.sub(lambda match: "x" * len(match[0]), text)))


def retyped(text: str, indices: list[int]) -> str:
    characters = list(text)
    for index in indices:
        plain = _LOOKALIKES[text[index]][0]
        characters[index] = f"{plain} " if plain in ":-" else plain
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
        "Line {line}, column {column} has {name}, {character}. With the keyboard in English mode, type "
        "{plain} there. If it is part of a name, put the name in straight quotes.",
        name=name,
        character=text[index],
        plain=_("a colon and a space") if plain == ":" else plain,
        **place,
    )
