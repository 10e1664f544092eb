"""Start the service on a free port, have it plan tariffs and hedge a book over HTTP, and stop."""

import re
import subprocess
import sys
import threading
from pathlib import Path
from tempfile import TemporaryDirectory

from dualtier.files.book.made_up import DESK

DUALTIER = Path(sys.executable).with_name("dualtier")
PLAN, HEDGE = (Path(f"demo-{name}.html").resolve() for name in ("report", "hedge"))


def main() -> int:
    with TemporaryDirectory() as data_dir:
        command: list[str | Path] = [
            DUALTIER,
            "serve",
            "--port",
            "0",
            "--workers",
            "1",
            "--data-dir",
            data_dir,
        ]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as service:
            try:
                url = address_of(service)
                print(f"The service is up at {url}. Sending it the made-up example `month`.", flush=True)
                scenario = subprocess.run(
                    [DUALTIER, "example", "month"], capture_output=True, check=True
                ).stdout
                solved = subprocess.run(
                    [DUALTIER, "solve", "-", "--url", url, "--report", PLAN], input=scenario
                )
                print("\nNow the made-up desk's book: what should it trade for next month?", flush=True)
                hedge: list[str | Path] = [
                    "book",
                    "hedge",
                    DESK / "book.yaml",
                    "--offers",
                    DESK / "offers.csv",
                ]
                hedged = subprocess.run([DUALTIER, *hedge, "--url", url, "--report", HEDGE])
            finally:
                service.terminate()
                service.wait()
    if not (failure := solved.returncode or hedged.returncode):
        print(f"\nOpen the reports in a browser: {PLAN} and {HEDGE}")
    print("The service has stopped. `make serve` keeps it up, with a page for trying your own files.")
    return failure


def address_of(service: subprocess.Popen[str]) -> str:
    assert service.stderr
    for line in service.stderr:
        if listening := re.search(r"Listening on (http://[\d.:]+)", line):
            threading.Thread(target=service.stderr.read, daemon=True).start()  # a full pipe would block it
            return listening[1]
        sys.stderr.write(line)
    sys.exit("The service did not start.")


if __name__ == "__main__":
    sys.exit(main())
