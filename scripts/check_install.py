"""Install a wheel or a git URL as a user would, away from the checkout, and run `solve` and `serve`."""

import json
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent


def check(requirement: str, folder: Path) -> None:
    def run(program: str, *arguments: str | Path, given: bytes | None = None) -> bytes:
        command = [folder / "venv" / "bin" / program, *arguments]
        return subprocess.run(command, cwd=folder, input=given, stdout=subprocess.PIPE, check=True).stdout

    venv.create(folder / "venv", with_pip=True)
    run("pip", "install", "--quiet", "--constraint", ROOT / "requirements.lock", requirement)
    plan = json.loads(run("dualtier", "solve", "-", "--json", given=run("dualtier", "example", "paper")))
    served = run("python", ROOT / "scripts" / "demo.py")
    if not plan["feasible"] or b"Expected profit" not in served or not (folder / "demo-report.html").exists():
        sys.exit(f"{requirement} installs, but gives no plan.")
    print(f"{requirement} installs, solves and serves.")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        check(sys.argv[1], Path(scratch))
