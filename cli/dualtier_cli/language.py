"""--lang, and what a command says on standard error in that language."""

import click

from dualtier.documents.findings import Notice, place_name
from dualtier.documents.messages import Language, located, translated
from dualtier.scenario.labels import label_of


def _remember(context: click.Context, _option: click.Parameter, lang: Language) -> Language:
    context.meta[__name__] = lang
    return lang


# Eager, so that a fault in another argument is already said in this language.
lang_option = click.option(
    "--lang",
    type=click.Choice(["en", "zh"]),
    default="en",
    is_eager=True,
    callback=_remember,
    help="The language of all that is printed and written: English or Chinese.",
)


def language() -> Language:
    """That of the running command."""
    context = click.get_current_context(silent=True)
    lang: Language = context.meta.get(__name__, "en") if context else "en"
    return lang


def about_field(pointer: str | None, text: str) -> str:
    """The text after its pointer, or in Chinese after the field's label."""
    return located(pointer and place_name(pointer, label_of(pointer)), text)


def tell(message: str | Notice) -> None:
    """Standard output is kept for the result, so all else goes to standard error."""
    if isinstance(message, Notice):
        message = about_field(message.pointer, message.message)
    click.echo(translated(message, language()), err=True)
