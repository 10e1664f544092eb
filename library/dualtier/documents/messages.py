"""Sentences for people: English text that keeps its template and values, so that it can be translated later.

The translations are in one gettext catalogue, `locale/zh/messages.po`. `make messages` updates it.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, reduce
from importlib.resources import files
from string import Formatter
from typing import Annotated, Any, Literal, Self

from pydantic import PlainSerializer, SerializationInfo, WrapValidator

Language = Literal["en", "zh"]

_BY_KEY = "{key}"


class Message(str):
    """As a `str` it is the English. Its values are text already, and may be messages themselves."""

    template: str
    values: Mapping[str, str]

    def __new__(cls, template: str, values: Mapping[str, str]) -> Self:
        message = super().__new__(cls, _filled(template, values))
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.values)

    def to_json(self) -> dict[str, Any]:
        values = {
            name: value.to_json() if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        values = {
            name: value if isinstance(value, str) else cls.from_json(value)
            for name, value in stored["values"].items()
        }
        return cls(stored["template"], values)


def _(template: str, /, **values: object) -> str:
    """`template` is a literal for `str.format`, whose fields are plain names, each with one format."""
    specs = {name: spec for _text, name, spec, _conversion in Formatter().parse(template) if name}
    texts = {
        name: value if isinstance(value := values[name], Message) else format(value, spec or "")
        for name, spec in specs.items()
    }
    return Message(template, texts)


def template(text: str) -> str:
    """Marks a template for the catalogue, where its values are given later."""
    return text


def listed(items: Iterable[object]) -> str:
    """With the language's own comma between them."""
    texts = {str(index): each if isinstance(each, str) else str(each) for index, each in enumerate(items)}
    return Message("{comma}".join(f"{{{index}}}" for index in texts), {**texts, "comma": _(", ")})


def some_of(items: Iterable[object], most: int = 5) -> str:
    """A list that is short enough for a message."""
    names = list(items)
    if len(names) <= most:
        return listed(names) if names else ""
    return _("{names} and {count:,} more", names=listed(names[:most]), count=len(names) - most)


def sentences(*parts: str | None) -> str:
    """Those that are given, one after another."""
    given = [part for part in parts if part] or [""]
    return reduce(lambda first, second: _("{first} {second}", first=first, second=second), given)


def lines(parts: Iterable[str]) -> str:
    """One below another."""
    texts = {str(index): part for index, part in enumerate(parts)}
    return Message("\n".join(f"{{{index}}}" for index in texts), texts)


def located(place: str | None, text: str) -> str:
    """The text, after the file, flag or field that it is about."""
    return _("{place}: {text}", place=place, text=text) if place else text


def named(key: str, label: str) -> str:
    """A field within a sentence: in English its key, as it is typed, and in other languages its label."""
    return Message(_BY_KEY, {"key": key, "label": label})


def currency_name(currency: str) -> str:
    """Any but the default is the user's own label."""
    return _("CNY") if currency == "CNY" else currency


def translated(text: str, language: Language) -> str:
    """Text that is no `Message` is a user's own, or was stored by an early version, and stays as it is."""
    if language == "en" or not isinstance(text, Message):
        return str(text)
    values = {name: translated(value, language) for name, value in text.values.items()}
    if text.template == _BY_KEY:
        return values["label"]
    return _filled(catalogue(language).get(text.template, text.template), values)


@cache
def catalogue(language: Language) -> dict[str, str]:
    from babel.messages.pofile import read_po

    with (files(__package__) / "locale" / language / "messages.po").open("rb") as file:
        return {str(each.id): str(each.string) for each in read_po(file) if each.id and each.string}


def _filled(template: str, values: Mapping[str, str]) -> str:
    parts = Formatter().parse(template)
    return "".join(text + (values[name] if name else "") for text, name, _spec, _conversion in parts)


def _kept(value: object, validate: Callable[[object], str]) -> str:
    return value if isinstance(value, Message) else validate(value)


def _dumped(text: str, info: SerializationInfo) -> str:
    return translated(text, (info.context or {}).get("language", "en"))


# A field that holds a `Message`. It is dumped in English, or in the `language` of the dump's context.
Text = Annotated[str, WrapValidator(_kept), PlainSerializer(_dumped)]
