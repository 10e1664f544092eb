"""--help follows --lang."""

import re

import click
import pytest
from click.testing import CliRunner

from dualtier.documents.messages import catalogue
from dualtier.files.book.made_up import DESK
from dualtier.reports.widths import width
from dualtier_cli.help import help_texts
from dualtier_cli.main import cli

HAN = re.compile("[一-鿿]")


def paths(command=cli, path=()):
    yield path
    for name, inner in getattr(command, "commands", {}).items():
        yield from paths(inner, (*path, name))


def shown(*arguments):
    result = CliRunner().invoke(cli, arguments, prog_name="dualtier", env={"COLUMNS": "80"})
    assert result.exit_code == 0, result.output
    return result.output


def test_every_help_text_has_chinese():
    chinese = catalogue("zh")
    assert [each for each in help_texts(click.Context(cli)) if not HAN.search(chinese.get(each, ""))] == []


@pytest.mark.parametrize("path", [*paths()], ids=" ".join)
def test_chinese_help_has_every_flag_and_no_english_sentence(path):
    english, chinese = shown(*path, "--help"), shown(*path, "--help", "--lang", "zh")
    assert {*re.findall(r"^  (-[-\w]+)", english, re.MULTILINE)} <= {*re.findall(r"-[-\w]+", chinese)}
    prose = [line for line in chinese.splitlines() if "dualtier " not in line]
    assert not re.search(r"\b(the|is|of|and|default|required)\b ", " ".join(prose))
    assert max(map(width, prose)) <= 80


def test_the_language_may_stand_anywhere():
    usual = shown("book", "hedge", "--help", "--lang", "zh")
    assert usual.startswith("用法：dualtier book hedge")
    assert shown("--lang", "zh", "book", "hedge", "-h") == shown("book", "--lang=zh", "hedge", "-h") == usual
    assert shown("solve", "--lang", "en", "--help").startswith("Usage")


def test_the_language_may_come_before_a_command_that_runs():
    desk = str(DESK / "book.yaml")
    assert HAN.search(usual := shown("book", "settle", desk, "--lang", "zh").partition("·")[0])
    assert shown("--lang", "zh", "book", "settle", desk).startswith(usual)
