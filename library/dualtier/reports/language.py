"""Wording in the reader's language."""

from collections.abc import Iterable
from dataclasses import dataclass

from dualtier.documents.bands import BANDS
from dualtier.documents.messages import Language, Message, _, currency_name, listed, sentences, translated
from dualtier.reports.glosses import RULES
from dualtier.scenario.packages import PACKAGES, PackageName


@dataclass(frozen=True)
class Speaker:
    language: Language

    def __call__(self, text: str, /, **values: object) -> str:
        """Of a template and its values, or of a finished `Message`."""
        return translated(text if isinstance(text, Message) else _(text, **values), self.language)

    def stored(self, message: str) -> str | None:
        """A result's message. None if it was stored as plain English, and the reader's is another."""
        return (
            translated(message, self.language)
            if isinstance(message, Message) or self.language == "en"
            else None
        )

    def package(self, name: PackageName) -> str:
        return self(PACKAGES[name].title)

    def rule(self, constraint: str) -> str:
        return self(RULES[constraint])

    def band(self, name: str) -> str:
        return translated(BANDS.get(name, name), self.language)

    def currency(self, name: str) -> str:
        return translated(currency_name(name), self.language)

    def span(self, first: object, last: object) -> str:
        return str(first) if first == last else self("{first} to {last}", first=first, last=last)

    def listed(self, items: Iterable[str]) -> str:
        return self(listed(items))

    def sentences(self, *parts: str | None) -> str:
        return translated(sentences(*parts), self.language)
