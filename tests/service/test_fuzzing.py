import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.cases import case
from tests.support.processes import environment
from tests.support.stored_books import run_job, small_book, store

CONFORMANCE = [f"{part}_conformance" for part in ("status_code", "content_type", "response_schema")]
CHECKS = ",".join(["not_a_server_error", "ignored_auth", *CONFORMANCE])


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_schemathesis_finds_no_500_and_no_answer_outside_the_spec(deploy, mode, tmp_path):
    deployment = deploy(mode, DUALTIER_LEASE_SECONDS=15, DUALTIER_MAX_SEARCH_SECONDS=1).up()
    deployment.http.headers.update(key := deployment.new_key("fuzzer"))
    deployment.ended(deployment.submit(case("tiny-home")))
    book_id = store(deployment, small_book())
    # With ids that exist, or these would only ever answer 404.
    known = dict.fromkeys(
        ["GET /v1/books/{id}", "PATCH /v1/books/{id}", "POST /v1/books/{id}/files"], book_id
    )
    known["GET /v1/jobs/{id}/table.csv"] = run_job(deployment, book_id, "book.declare")["id"]
    entry = '[[operations]]\ninclude-name = "{}"\nparameters = {{ "path.id" = "{}" }}\n'
    (tmp_path / "schemathesis.toml").write_text("".join(entry.format(*each) for each in known.items()))
    command = [
        Path(sys.executable).with_name("schemathesis"),
        *("run", f"{deployment.url}/openapi.json", "--header", f"Authorization: {key['Authorization']}"),
        *("--seed", "1", "--max-examples", "15", "--checks", CHECKS, "--phases", "examples,fuzzing"),
        *("--suppress-health-check", "all", "--generation-database", "none", "--no-color"),
    ]
    fuzzed = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True)
    assert fuzzed.returncode == 0, fuzzed.stdout + fuzzed.stderr
    assert '"method": "PATCH", "route": "/v1/books/{id}", "status": 422' in deployment.log
    assert "met a bug" not in deployment.log
