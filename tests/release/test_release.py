"""What was released keeps working. The files named for a release were taken from it, and are never edited."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.release import surface
from tests.support.cases import ROOT
from tests.support.processes import environment

HERE = Path(__file__).parent
# Each release's commit or version, with the folders of its client and of the library that the client imports.
RELEASES = {
    "48fdb91": ("optimizer", "client"),
    "70f4144": ("library", "client"),
    "0.2.0": ("library", "client"),
}


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


def pinned(release, part):
    return json.loads((HERE / f"{release}.{part}.json").read_bytes())


def test_every_released_command_still_takes_its_flags_and_requires_no_more(release):
    today = surface.commands()
    for command, flags in pinned(release, "surface")["commands"].items():
        for flag, then in flags.items():
            now = today[command][flag]
            assert now["takes_a_value"] == then["takes_a_value"], (command, flag)
            assert not now["choices"] or set(then["choices"]) <= set(now["choices"]), (command, flag)
        for flag, now in today[command].items():
            assert not now["required"] or flags[flag]["required"], (command, flag)


def test_every_released_function_still_takes_its_arguments_and_requires_no_more(release):
    today = surface.names()
    for name, then in pinned(release, "surface")["names"].items():
        positional = [each["name"] for each in then if each["kind"] == "POSITIONAL_OR_KEYWORD"]
        now = [each["name"] for each in today[name] if each["kind"] == "POSITIONAL_OR_KEYWORD"]
        assert now[: len(positional)] == positional, name
        assert {each["name"] for each in then} <= {each["name"] for each in today[name]}, name
        required = [
            {each["name"] for each in which if each["required"] and each["kind"] != "VAR_KEYWORD"}
            for which in (then, today[name])
        ]
        assert required[1] <= required[0], name


class Specs:
    """Lists what a caller of the old spec would find broken in the new one."""

    def __init__(self, old, new):
        self.old, self.new = old, new

    def breaks(self):
        for path, operations in self.old["paths"].items():
            for method, old in operations.items():
                place = f"{method} {path}"
                if new := self.new["paths"].get(path, {}).get(method):
                    yield from self._operation(old, new, place)
                else:
                    yield f"{place} is gone"

    def _operation(self, old, new, place):
        def as_object(operation):
            parameters = operation.get("parameters", ())
            return {
                "properties": {each["name"]: each["schema"] for each in parameters},
                "required": [each["name"] for each in parameters if each["required"]],
            }

        if old["operationId"] != new["operationId"]:
            yield f"{place} has another operationId"
        yield from self._schema(as_object(old), as_object(new), place, is_request=True)
        bodies = {"request": (old.get("requestBody", {}), new.get("requestBody", {}))}
        bodies |= {code: (each, new["responses"].get(code, {})) for code, each in old["responses"].items()}
        for name, (then, now) in bodies.items():
            for media, body in then.get("content", {}).items():
                if media not in now.get("content", {}):
                    yield f"{place} {name} has no {media}"
                else:
                    schemas = body.get("schema", {}), now["content"][media].get("schema", {})
                    yield from self._schema(*schemas, f"{place} {name}", is_request=name == "request")

    def _schema(self, old, new, place, *, is_request):
        """Each form of the old schema must live on as a form of the new one."""
        is_request |= old.get("$ref", "").endswith("/Scenario")  # it is answered just as it was sent
        for then in _forms(self.old, old):
            tries = [
                list(self._form(then, now, place, is_request))
                for now in _forms(self.new, new)
                if all(now.get(key) == then.get(key) for key in ("type", "const"))
            ]
            yield from min(tries, key=len, default=[f"{place} is no longer {then.get('type')}"])

    def _form(self, old, new, place, is_request):
        if "enum" in new and not set(old.get("enum", [None])) <= set(new["enum"]):
            yield f"{place} lost a value"
        required = set(old.get("required", ())), set(new.get("required", ()))
        for name in required[1] - required[0] if is_request else required[0] - required[1]:
            yield f"{place}/{name} changed in whether it is required"
        if is_request:
            for key, looser in (("minimum", min), ("maximum", max), ("maxItems", max), ("maxLength", max)):
                if key in new and (key not in old or looser(old[key], new[key]) != new[key]):
                    yield f"{place} has a tighter {key}"
        for name, field in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{place}/{name} is gone"
            else:
                yield from self._schema(
                    field, new["properties"][name], f"{place}/{name}", is_request=is_request
                )
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict):
                yield from self._schema(old[key], new.get(key, {}), f"{place}/*", is_request=is_request)


def _forms(spec, schema):
    if "$ref" in schema:
        return _forms(spec, spec["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
    choices = schema.get("anyOf") or schema.get("oneOf")
    return [form for each in choices for form in _forms(spec, each)] if choices else [schema]


def test_the_api_still_has_every_released_route_and_field(release):
    today = json.loads((ROOT / "openapi" / "openapi.json").read_bytes())
    assert list(Specs(pinned(release, "openapi"), today).breaks()) == []


def test_a_field_that_is_dropped_or_newly_required_counts_as_a_break(release):
    broken = pinned(release, "openapi")
    del broken["components"]["schemas"]["Job"]["properties"]["progress"]
    broken["components"]["schemas"]["BacktestOptions"]["required"].append("seed")
    found = list(Specs(pinned(release, "openapi"), broken).breaks())
    assert "get /v1/jobs/{id} 200/progress is gone" in found
    assert "post /v1/jobs request/options/seed changed in whether it is required" in found


def assert_prints_as_released(release, *arguments, **settings):
    command = [sys.executable, HERE / f"program_{release}.py", *arguments]
    ran = subprocess.run(command, env=environment(**settings), capture_output=True, text=True, timeout=300)
    assert ran.returncode == 0, ran.stderr
    printed, released = json.loads(ran.stdout), pinned(release, "printed")
    assert printed["keys"] == released["keys"]
    assert printed["figures"] == pytest.approx(released["figures"], rel=2e-3)


def test_a_program_written_against_the_release_gives_the_same_answers(release):
    assert_prints_as_released(release)


def commit_of(release):
    """A release that is named for its version is the last commit that pinned it."""
    log = ["git", "log", "-1", "--format=%H", "--", *HERE.glob(f"{release}.*.json")]
    return (
        subprocess.run(log, cwd=ROOT, capture_output=True, text=True).stdout.strip()
        if "." in release
        else release
    )


def test_the_released_client_works_against_todays_server(release, embedded, tmp_path):
    archive = subprocess.run(
        ["git", "archive", commit_of(release), *RELEASES[release]], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"This copy has no git history, so the client of {release} cannot be taken from it.")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=tmp_path, check=True)
    released = os.pathsep.join(str(tmp_path / part) for part in RELEASES[release])
    assert_prints_as_released(release, embedded.url, PYTHONPATH=released)
