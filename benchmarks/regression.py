"""The search's time beside that of an earlier commit, by turns, so that both meet the same machine.

python -m benchmarks.regression [--commit COMMIT] [--cases FOLDER] [NAME ...]
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.cases import chosen, parser
from benchmarks.measuring import header, row

ROOT, SEEDS = Path(__file__).parents[1], range(5)

_SOLVER = """
import json, sys, time, dualtier
for line in sys.stdin:
    scenario, seed = json.loads(line)
    began = time.process_time()
    objective = dualtier.solve(scenario, seed=seed).objective
    print(json.dumps([time.process_time() - began, objective]), flush=True)
"""


def solver(folder: Path) -> subprocess.Popen:
    [package] = folder.glob("*/dualtier/__init__.py")
    env = os.environ | {"PYTHONPATH": str(package.parents[1])}
    command = [sys.executable, "-c", _SOLVER]
    return subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def solved(process: subprocess.Popen, scenario: dict, seed: int) -> list[float]:
    print(json.dumps([scenario, seed]), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--commit", default="70f4144", help="the last release, by default")
    arguments = options.parse_args()
    with TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", arguments.commit], cwd=ROOT, capture_output=True, check=True
        )
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        with solver(Path(folder)) as then, solver(ROOT) as now:
            header("case", f"time, against {arguments.commit}", "the same objectives", "worst loss")
            for case in chosen(arguments):
                runs = [[solved(each, case.scenario, seed) for each in (then, now)] for seed in SEEDS]
                (seconds_then, seconds_now), (before, after) = np.transpose(runs)
                row(
                    f"`{case.name}`",
                    f"{seconds_now.sum() / seconds_then.sum():.2f}×",
                    f"{np.isclose(after, before, rtol=1e-9).sum()} of {len(SEEDS)}",
                    f"{np.max((before - after) / np.abs(before), initial=0):.4%}",
                )


if __name__ == "__main__":
    main()
