"""Pin this version: python -m tests.release.pin. Write its program first, and list it in `RELEASES`."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import dualtier
from tests.release import surface
from tests.support.cases import ROOT

if __name__ == "__main__":
    here, version = Path(__file__).parent, dualtier.__version__
    shutil.copy(ROOT / "openapi" / "openapi.json", here / f"{version}.openapi.json")
    (here / f"{version}.surface.json").write_text(
        json.dumps({"commands": surface.commands(), "names": surface.names()})
    )
    printed = subprocess.check_output([sys.executable, here / f"program_{version}.py"])
    (here / f"{version}.printed.json").write_bytes(printed)
