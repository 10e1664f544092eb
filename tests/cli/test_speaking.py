"""Under --lang zh, a command line's own faults are Chinese too."""

import pytest
from click.testing import CliRunner

from dualtier_cli.main import cli


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve none.json", "SCENARIO：找不到"),
        ("solve - --seed x", "--seed：请填写整数"),
        ("solve - --report none/plan.html", "--report：文件夹 none 不存在"),
        ("evaluate -", "--tariffs：缺失"),
        ("import - --stamps x", "--stamps：可选值：start，end"),
        ("init --load none.csv", "--load：找不到"),
    ],
)
def test_a_bad_command_line_is_refused_in_chinese(arguments, words):
    ran = CliRunner().invoke(cli, [*arguments.split(), "--lang", "zh"])
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert ran.stderr.startswith(words)


def test_every_command_that_a_trader_runs_takes_a_language():
    for_operators = {"serve", "worker", "migrate", "keys"}
    print_no_message = {"example", "samples"}
    for name in cli.commands.keys() - for_operators - print_no_message:
        for command in getattr(cli.commands[name], "commands", {name: cli.commands[name]}).values():
            assert "lang" in [parameter.name for parameter in command.params], command.name
