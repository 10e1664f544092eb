import json
import os
import pty
import signal
import subprocess
from contextlib import suppress

import pytest

import dualtier
from tests.support.cases import answers, case, case_file, some_tariffs
from tests.support.deployment import SABOTEUR
from tests.support.processes import DUALTIER, environment, run


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return ["--url", request.getfixturevalue("embedded").url] if request.param == "on a server" else []


@pytest.fixture
def saved(tmp_path):
    def save(name, document):
        (tmp_path / name).write_text(json.dumps(document))
        return tmp_path / name

    return save


def test_example_prints_a_bundled_scenario():
    assert json.loads(run("example").stdout) == dualtier.example("desk")
    unknown = run("example", "papr")
    assert unknown.returncode == 2
    assert 'Did you mean "paper"?' in unknown.stderr


def test_with_json_the_plan_is_alone_on_standard_output(where):
    solved = run("solve", case_file("tiny-home"), "--seed", 7, "--json", *where)
    plan = json.loads(solved.stdout)
    assert (solved.returncode, plan["search"]["seed"]) == (0, 7)
    assert plan["objective"] == pytest.approx(answers("tiny-home")["reference"], rel=1e-4)


def test_the_summary_gives_a_trader_the_figures_and_leaves_names_as_they_are(saved):
    scenario = saved("s.json", case("tiny-home", {"/customers/0/name": "[bold]工厂[/red]"}))
    tariffs, volumes = saved("t.json", some_tariffs("tiny-home")), saved("v.json", {"home": [10, 20, 30, 40]})

    best = " ".join(run("evaluate", scenario, "--tariffs", tariffs).stdout.split())
    own = " ".join(run("evaluate", scenario, "--tariffs", tariffs, "--volumes", volumes).stdout.split())

    assert "Expected profit 17,362 CNY a day Profit on the worst 5% of days -3,194" in best
    assert "Fixed price 370.79 Discount 79.21" in best
    assert "spot price + 32.98" in best
    assert "[bold]工厂[/red] 96.9% 0.2% 3.0%" in best
    assert "Warnings -------- - At confidence 0.95" in best
    assert "home 100.00 24.9% 400.00" in own
    assert "06:00 100.435 20.000 80.435" in own


def test_evaluate_takes_a_plan_for_its_tariffs_and_scores_those_that_break_a_rule(saved, where):
    plan = saved(
        "plan.json", {"objective": 0, "tariffs": {"fixed": {"discount": 160}, "indexed": {"fee": 3}}}
    )
    scored = run("evaluate", case_file("tiny-home"), "--tariffs", plan, *where)
    assert scored.returncode == 0
    assert "cannot be used as they stand" in scored.stdout
    assert "fixed.discount is 160" in scored.stdout


def test_bad_input_exits_2_and_names_the_file_or_flag_of_each_fault(saved, where):
    scenario = saved("bad.json", case("tiny", {"/risk/aversion": "1", "/risk/confidence": 95}))
    tariffs = saved("t.json", {"fixed": {"discount": 1}})
    attempts = {
        ("solve", scenario): [f"{scenario}: /risk/confidence: 95 is", f"{scenario}: /risk/aversion: "],
        ("solve", case_file("tiny"), "--seed", -1): ["--seed: -1 is negative"],
        ("evaluate", case_file("tiny-home"), "--tariffs", tariffs): [f"{tariffs}: /indexed: is missing"],
        ("solve", __file__): [f"{__file__}: Not valid JSON at line 1"],
    }
    for arguments, starts in attempts.items():
        refused = run(*arguments, "--json", *where)
        assert (refused.returncode, refused.stdout) == (2, "")
        for line, start in zip(refused.stderr.splitlines(), starts, strict=True):
            assert line.startswith(start)


def test_no_feasible_plan_exits_1_and_says_why(saved, where):
    failed = run(
        "solve", saved("s.json", case("tiny-home", {"/market/contracts/0/min_volume": 1000})), *where
    )
    assert (failed.returncode, failed.stdout) == (1, "")
    assert 'min_volume of "home"' in failed.stderr


def test_at_a_terminal_there_is_a_progress_bar_and_ctrl_c_keeps_the_best_plan(saved, where):
    scenario = saved("s.json", case("tiny-home", {"/name": "endless"}))
    screen, terminal = pty.openpty()
    env = environment(PYTHONPATH=SABOTEUR, TERM="xterm")
    command = [DUALTIER, "solve", scenario, "--json", *where]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=env) as solving:
        os.close(terminal)
        shown = b""
        while b"best objective" not in shown:
            shown += os.read(screen, 1000)
        solving.send_signal(signal.SIGINT)
        with suppress(OSError):  # how Linux says that the terminal is closed
            while os.read(screen, 1000):
                pass
        plan = json.load(solving.stdout)
    os.close(screen)
    assert "━".encode() in shown
    assert (solving.returncode, plan["search"]["stop_reason"]) == (0, "cancelled")
