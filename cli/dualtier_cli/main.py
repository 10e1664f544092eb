"""The command, and its exit codes: 0 done, 1 no feasible plan or a failed job, 2 bad input."""

import io
import sys
from typing import Any

import click

from dualtier import DualtierError, InvalidInput, __version__
from dualtier_cli import book, convert, keys, plans, quote, server, settle, starter, studies, tables
from dualtier_cli.help import asks_for_chinese_help, chinese_help
from dualtier_cli.language import language, tell
from dualtier_cli.usage import usage_fault
from dualtier_service.errors import CannotStart


class _Commands(click.Group):
    def parse_args(self, context: click.Context, args: list[str]) -> list[str]:
        if asks_for_chinese_help(args) and not context.resilient_parsing:
            click.echo(chinese_help(context, args))
            context.exit()
        if args[:1] == ["--lang"] and "--" not in args:  # it is each command's own, but is often typed first
            args = [*args[2:], *args[:2]]
        return super().parse_args(context, args)

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except DualtierError as error:
            tell(error.text)
            context.exit(2 if isinstance(error, InvalidInput | CannotStart) else 1)
        except click.UsageError as error:
            if language() == "en":
                raise
            tell(usage_fault(error))
            context.exit(error.exit_code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="dualtier")
def cli() -> None:
    """What to charge and what to buy, for an electricity retailer in China's two-tier market.

    \b
    For customers who have signed, on a made-up desk:
        dualtier samples
        dualtier book position made-up-desk/book.yaml

    \b
    To set tariffs, from your own files:
        dualtier init --prices prices.xlsx --load load.csv -o scenario.yaml
        dualtier solve scenario.yaml
    """


for command in (
    *plans.COMMANDS,
    *studies.COMMANDS,
    quote.quote,
    settle.settle,
    book.book,
    *tables.COMMANDS,
    *convert.COMMANDS,
    *starter.COMMANDS,
    *server.COMMANDS,
    keys.keys,
):
    cli.add_command(command)


def main() -> None:
    # A file that output is sent to is UTF-8 on every system, so that `dualtier` can read it back.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    cli(prog_name="dualtier")
