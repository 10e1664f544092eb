"""/v1/scenarios"""

from typing import Annotated

from fastapi import APIRouter, Path, Response
from fastapi.responses import JSONResponse

from dualtier import Scenario
from dualtier.documents.fields import Answer, about
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.suspicions import scenario_warnings
from dualtier_service.api import samples
from dualtier_service.api.inputs import Database, JsonBody, Paging, takes
from dualtier_service.api.problems import INVALID, MISSING, documented
from dualtier_service.records import Page, ScenarioRecord, ScenarioWarnings
from dualtier_service.store.scenarios import NewScenario, Scenarios

router = APIRouter(prefix="/v1/scenarios", tags=["Scenarios"])

_TAKES_A_SCENARIO = takes("Scenario", examples={"A small scenario": samples.SCENARIO})
_Id = Annotated[str, Path(description="The scenario's id.")]


class Validation(Answer):
    """The scenario has no faults."""

    warnings: ScenarioWarnings


class StoredScenario(ScenarioRecord):
    """A stored scenario, with its document."""

    scenario: Annotated[Scenario, about("As it was sent.")]


@router.post("", status_code=201, responses=documented(INVALID), openapi_extra=_TAKES_A_SCENARIO)
def store_scenario(document: JsonBody, engine: Database, response: Response) -> ScenarioRecord:
    """Check a scenario, and keep it for jobs to use."""
    record = Scenarios(engine).add(NewScenario(document, scenario_warnings(check_scenario(document))))
    response.headers["Location"] = f"{router.prefix}/{record.id}"
    return record


@router.post("/validate", responses=documented(INVALID), openapi_extra=_TAKES_A_SCENARIO)
def validate_scenario(document: JsonBody) -> Validation:
    """The same checks, with nothing stored."""
    return Validation(warnings=scenario_warnings(check_scenario(document)))


@router.get("", responses=documented(INVALID))
def list_scenarios(paging: Paging, engine: Database) -> Page[ScenarioRecord]:
    """The stored scenarios, newest first, without their documents."""
    return Scenarios(engine).page(paging.after, paging.limit)


@router.get("/{id}", response_model=StoredScenario, responses=documented(MISSING))
def get_scenario(id: _Id, engine: Database) -> Response:
    """A stored scenario, with its document as it was sent."""
    record, document = Scenarios(engine).get(id)
    return JSONResponse({**record.model_dump(mode="json"), "scenario": document})


@router.delete("/{id}", status_code=204, responses=documented(MISSING, (409, "`scenario_in_use`.")))
def delete_scenario(id: _Id, engine: Database) -> None:
    """Delete a scenario that no job uses."""
    Scenarios(engine).delete(id)
