"""Install each wheel or git URL away from the checkout, and run the demo and the notebook there."""

import os
import re
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOK = ROOT / "docs" / "notebook.md"
RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": ["python", "-c"]}


def check(requirement: str, programs: Path, folder: Path) -> None:
    def run(*command: str | Path) -> bytes:
        env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        env["PATH"] = f"{programs}{os.pathsep}{env['PATH']}"
        return subprocess.run(command, cwd=folder, env=env, stdout=subprocess.PIPE, check=True).stdout

    pip = ("pip", "install", "--quiet", "--disable-pip-version-check")
    run(*pip, "--constraint", ROOT / "requirements.lock", requirement)
    served = run("python", ROOT / "scripts" / "demo.py")
    if b"Expected profit" not in served or not (folder / "demo-report.html").exists():
        sys.exit(f"{requirement} installs, but its service gives no plan.")

    run(*pip, "--constraint", ROOT / "requirements-dev.lock", "pandas")
    for language, code in re.findall(
        r"(?ms)^```(sh|python)\n(.*?)^```", NOTEBOOK.read_text(encoding="utf-8")
    ):
        run(*RUNNERS[language], code)
    if not all((folder / name).exists() for name in ("plan.html", "plan.xlsx")):
        sys.exit(f"{requirement} installs, but the notebook writes no report.")

    run("pip", "uninstall", "--quiet", "--yes", "dualtier")  # its dependencies stay, for the next one
    print(f"{requirement} installs, serves, and runs the notebook.")


if __name__ == "__main__":
    with TemporaryDirectory() as environment:
        venv.create(environment, with_pip=True)
        for given in sys.argv[1:]:
            requirement = str(Path(given).resolve()) if Path(given).exists() else given
            with TemporaryDirectory() as scratch:
                check(requirement, Path(environment) / "bin", Path(scratch))
