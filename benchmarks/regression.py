"""The search's time beside that of an earlier commit, on the cases that both can solve.

python -m benchmarks.regression [--commit COMMIT] [--cases FOLDER] [NAME ...]
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.cases import chosen, parser
from benchmarks.measuring import header, row

ROOT, SEEDS, REPEATS = Path(__file__).parents[1], 3, 3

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
    options.add_argument("--commit", default="48fdb91", help="the first release, by default")
    arguments = options.parse_args()
    with TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", arguments.commit], cwd=ROOT, capture_output=True, check=True
        )
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        with solver(Path(folder)) as then, solver(ROOT) as now:
            header("case", f"time, against {arguments.commit}", "the same objectives")
            for case in (case for case in chosen(arguments) if "month" not in case.scenario):
                seconds, same = [0, 0], True
                for seed in range(
                    SEEDS
                ):  # by turns, and the quickest of each, so that both meet the same machine
                    runs = [
                        [solved(each, case.scenario, seed) for each in (then, now)] for _ in range(REPEATS)
                    ]
                    seconds = [seconds[side] + min(run[side][0] for run in runs) for side in (0, 1)]
                    same &= runs[0][0][1] == runs[0][1][1]
                row(f"`{case.name}`", f"{seconds[1] / seconds[0]:.2f}×", "yes" if same else "no")


if __name__ == "__main__":
    main()
