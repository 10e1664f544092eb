"""The docs' examples run: each page's `sh` and `python` blocks, in order, in one empty folder.

Blocks marked `shell` set up or start something, and are not run here.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.cases import ROOT
from tests.support.processes import environment

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def examples(page):
    return re.findall(
        r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, embedded, tmp_path):
    (tmp_path / ".venv").symlink_to(sys.prefix)
    env = environment(PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for language, code in examples(page):
        command = [*RUNNERS[language], code.replace("http://127.0.0.1:8000", embedded.url)]
        ran = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=300)
        assert ran.returncode == 0, f"{code}\n{ran.stdout}\n{ran.stderr}"


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_demo_gets_a_plan_and_a_hedge_through_http_and_exits(tmp_path):
    command = [sys.executable, ROOT / "scripts" / "demo.py"]
    demo = subprocess.run(
        command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=120
    )
    assert demo.returncode == 0, demo.stderr
    assert (tmp_path / "demo-report.html").stat().st_size
    assert (tmp_path / "demo-hedge.html").stat().st_size
    assert str(tmp_path.resolve() / "demo-report.html") in demo.stdout
    assert re.search(
        r"up at http://.*Expected profit +[\d,]+.*What to buy.*made-up desk.*[Bb]uy [\d,]+ MWh.*has stopped",
        demo.stdout,
        re.DOTALL,
    )
