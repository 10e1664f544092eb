"""/v1/scenarios"""

from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Response
from starlette.concurrency import run_in_threadpool

from dualtier import Scenario
from dualtier.documents.fields import Answer, about
from dualtier_service.api import samples
from dualtier_service.api.access import Tenant
from dualtier_service.api.admission import admit_scenario
from dualtier_service.api.bodies import JsonBody, takes
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute, language
from dualtier_service.api.parameters import IdempotencyKey, Paging, retry_of
from dualtier_service.api.problems import BAD_BODY, INVALID, MISSING, documented
from dualtier_service.api.state import Configuration, Database
from dualtier_service.records import Page, ScenarioRecord, ScenarioWarnings
from dualtier_service.store.scenarios import Scenarios

router = APIRouter(prefix="/v1/scenarios", tags=["Scenarios"], route_class=TranslatedRoute)


async def _own_scenarios(engine: Database, tenant: Tenant) -> Scenarios:
    return Scenarios(engine, tenant)


_Own = Annotated[Scenarios, Depends(_own_scenarios)]
_Id = Annotated[str, Path(description="The scenario's id.")]
_TAKES_A_SCENARIO = takes("Scenario", examples={"A small scenario": samples.SCENARIO})


class Validation(Answer):
    """The scenario has no faults."""

    warnings: ScenarioWarnings


class StoredScenario(ScenarioRecord):
    """A stored scenario, with its document."""

    scenario: Annotated[Scenario, about("As it was sent.")]


@router.post("", status_code=201, responses=documented(*BAD_BODY), openapi_extra=_TAKES_A_SCENARIO)
async def store_scenario(
    body: JsonBody,
    heavy: Heavy,
    scenarios: _Own,
    settings: Configuration,
    response: Response,
    key: IdempotencyKey = None,
) -> ScenarioRecord:
    """Check a scenario, and keep it for jobs to use."""
    scenario, digest = await heavy.run(body.size, body.given_to(admit_scenario, settings))
    record = await run_in_threadpool(scenarios.add, scenario, retry_of(key, digest))
    response.headers["Location"] = f"{settings.root_path}{router.prefix}/{record.id}"
    return record


@router.post("/validate", responses=documented(*BAD_BODY), openapi_extra=_TAKES_A_SCENARIO)
async def validate_scenario(body: JsonBody, heavy: Heavy, settings: Configuration) -> Validation:
    """The same checks, with nothing stored."""
    scenario, _ = await heavy.run(body.size, body.given_to(admit_scenario, settings))
    return Validation.model_validate({"warnings": scenario.warnings})


@router.get("", responses=documented(INVALID))
def list_scenarios(paging: Annotated[Paging, Query()], scenarios: _Own) -> Page[ScenarioRecord]:
    """Your stored scenarios, newest first, without their documents."""
    return scenarios.page(paging.after, paging.limit)


@router.get("/{id}", response_model=StoredScenario, responses=documented(MISSING))
def get_scenario(id: _Id, scenarios: _Own) -> Response:
    """A stored scenario, with its document as it was sent."""
    record, document = scenarios.get(id)
    head = record.model_dump_json(context={"language": language.get()})
    # Spliced in as text, since parsing a large one would hold up other requests.
    return Response(f'{head[:-1]},"scenario":{document}}}', media_type="application/json")


@router.delete("/{id}", status_code=204, responses=documented(MISSING, (409, "`scenario_in_use`.")))
def delete_scenario(id: _Id, scenarios: _Own) -> None:
    """Delete a scenario that no job uses."""
    scenarios.delete(id)
