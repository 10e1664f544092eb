import json
import re

import jsonschema

from tests.support.cases import ROOT

SPEC = json.loads((ROOT / "openapi" / "openapi.json").read_bytes())


def conforms(value, schema):
    jsonschema.validate(value, {**schema, "components": SPEC["components"]})


def holds_numbers(schema):
    parts = [
        *schema.get("anyOf", ()),
        *schema.get("oneOf", ()),
        schema.get("items"),
        schema.get("additionalProperties"),
    ]
    return schema.get("type") in ("number", "integer") or any(
        holds_numbers(part) for part in parts if isinstance(part, dict)
    )


def test_the_committed_spec_is_the_services_own(embedded):
    assert embedded.http.get("/openapi.json").json() == SPEC, "Run `make openapi`."


def test_every_field_has_a_description_and_every_number_a_unit():
    for name, schema in SPEC["components"]["schemas"].items():
        for field, spec in schema.get("properties", {}).items():
            described = (
                SPEC["components"]["schemas"][spec["$ref"].split("/")[-1]] | spec if "$ref" in spec else spec
            )
            assert described.get("description"), (name, field)
            assert "Unit: " in described["description"] or not holds_numbers(spec), (name, field)


def test_each_request_has_an_example_that_runs(embedded):
    results = SPEC["paths"]["/v1/jobs/{id}/result"]["get"]["responses"]["200"]["content"]["application/json"]
    for path, operations in SPEC["paths"].items():
        if (
            body := operations.get("post", {})
            .get("requestBody", {})
            .get("content", {})
            .get("application/json")
        ):
            assert body["examples"]
            for example in body["examples"].values():
                conforms(example["value"], body["schema"])
                answer = embedded.http.post(path, json=example["value"]).raise_for_status()
                documented = operations["post"]["responses"][str(answer.status_code)]
                media = documented["content"][answer.headers["content-type"]]
                if answer.headers["content-type"] == "application/json":
                    conforms(answer.json(), media["schema"])
                if path == "/v1/jobs":
                    conforms(embedded.result(embedded.ended(answer.json()["id"])["id"]), results["schema"])


def test_the_docs_page_needs_no_other_host(embedded):
    page = embedded.http.get("/docs").text
    files = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(files) >= 2
    assert not re.search(r"https?://", page)
    for path in files:
        assert embedded.http.get(path).status_code == 200
