"""--help in Chinese, for every command. Each sentence of the English help is a key of the catalogue."""

import inspect
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from shutil import get_terminal_size

import click

from dualtier.documents.messages import _, catalogue, sentences, translated
from dualtier.reports.widths import padded, width, wrapped

_VERBATIM = "\b"  # opens a paragraph whose lines Click does not join
_WIDEST_NAME = 30


def asks_for_chinese_help(arguments: Sequence[str]) -> bool:
    """Wherever the two flags stand."""
    words = list(takewhile("--".__ne__, arguments))
    return not {"-h", "--help"}.isdisjoint(words) and (
        "--lang=zh" in words or ("--lang", "zh") in pairwise(words)
    )


def chinese_help(root: click.Context, arguments: Sequence[str]) -> str:
    """Of the command that the arguments name."""
    context = root
    for word in arguments:
        if isinstance(context.command, click.Group) and (inner := context.command.commands.get(word)):
            context = click.Context(inner, parent=context, info_name=word)
    command, columns = context.command, min(get_terminal_size().columns, 100) - 2
    usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
    blocks = [[_said(_("Usage: {usage}", usage=usage))]]
    for paragraph in _paragraphs(command):
        blocks.append(
            [
                "  " + part
                for line in paragraph
                for part in ([line] if _is_example(line) else wrapped(_chinese(line), columns - 2))
            ]
        )
    options = [
        (record[0], _option_help(each, context))
        for each in _options(context)
        if (record := each.get_help_record(context))
    ]
    commands = [(name, _chinese(_paragraphs(each)[0][0])) for name, each in _commands(command)]
    for heading, rows in ((_("Options:"), options), (_("Commands:"), commands)):
        if rows:
            blocks.append([_said(heading), *_rows(rows, columns)])
    return "\n\n".join(map("\n".join, blocks))


def help_texts(context: click.Context) -> Iterator[str]:
    """All that needs a translation, in this command and those under it."""
    yield from (line for each in _paragraphs(context.command) for line in each if not _is_example(line))
    yield from (each.help for each in _options(context) if each.help)
    for name, command in _commands(context.command):
        yield from help_texts(click.Context(command, parent=context, info_name=name))


def _paragraphs(command: click.Command) -> list[list[str]]:
    paragraphs = inspect.cleandoc(command.help or "").split("\n\n")
    return [
        each.splitlines()[1:] if each.startswith(_VERBATIM) else [" ".join(each.split())]
        for each in paragraphs
    ]


def _is_example(line: str) -> bool:
    return line.startswith(" ")


def _options(context: click.Context) -> list[click.Option]:
    return [
        each
        for each in context.command.get_params(context)
        if isinstance(each, click.Option) and not each.hidden
    ]


def _commands(command: click.Command) -> list[tuple[str, click.Command]]:
    inner = command.commands if isinstance(command, click.Group) else {}
    return [(name, inner[name]) for name in sorted(inner) if not inner[name].hidden]


def _option_help(option: click.Option, context: click.Context) -> str:
    extra = option.get_help_extra(context)
    return _said(
        sentences(
            _chinese(option.help or ""),
            _("Required.") if "required" in extra else None,
            _("By default: {value}.", value=extra["default"]) if "default" in extra else None,
            _("Or set {name}.", name=extra["envvars"][0]) if "envvars" in extra else None,
        )
    )


def _rows(rows: list[tuple[str, str]], columns: int) -> Iterator[str]:
    size = min(max(width(name) for name, _text in rows), _WIDEST_NAME)
    for name, text in rows:
        first, *rest = [""] * (width(name) > size) + (wrapped(text, max(columns - size - 4, 20)) or [""])
        yield f"  {padded(name, size, right=False)}  {first}".rstrip()
        yield from (" " * (size + 4) + line for line in rest)


def _chinese(text: str) -> str:
    return catalogue("zh").get(text, text)


def _said(message: str) -> str:
    return translated(message, "zh")
