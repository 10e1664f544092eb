"""Start the service on a free port, send it the bundled example over HTTP, show the plan, and stop."""

import re
import subprocess
import sys
import threading
from pathlib import Path
from tempfile import TemporaryDirectory

DUALTIER = Path(sys.executable).with_name("dualtier")
REPORT = Path("demo-report.html").resolve()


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
                    [DUALTIER, "solve", "-", "--url", url, "--report", REPORT], input=scenario
                )
            finally:
                service.terminate()
                service.wait()
    if not solved.returncode:
        print(f"\nOpen the report in a browser: {REPORT}")
    print("The service has stopped. `make serve` keeps it up, with a page for trying your own files.")
    return solved.returncode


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
