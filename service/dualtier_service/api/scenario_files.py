"""/v1/scenario-files, and a stored scenario as a workbook"""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Response
from starlette.concurrency import run_in_threadpool

from dualtier import Scenario
from dualtier.documents.fields import Answer, about
from dualtier.documents.findings import Notice
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import Language
from dualtier.files.plain import plain_document
from dualtier.files.scenarios.reader import read_uploaded_scenario
from dualtier.files.scenarios.workbook.to_sheets import as_workbook
from dualtier.files.tables.schema import Limits
from dualtier.scenario.warnings import scenario_warnings
from dualtier_service.api import samples
from dualtier_service.api.access import Tenant
from dualtier_service.api.admission import checked_scenario
from dualtier_service.api.bodies import JsonBody, takes
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute, language
from dualtier_service.api.problems import BAD_BODY, INVALID, MISSING, documented
from dualtier_service.api.state import Configuration, Database
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits, answer_upload
from dualtier_service.settings import Settings
from dualtier_service.store.scenarios import Scenarios

router = APIRouter(prefix="/v1", tags=["Scenarios"], route_class=TranslatedRoute)

WEIGHT = 20  # how much longer a workbook or YAML takes than JSON of the same size
_Language = Annotated[
    Language | None, Query(description="Of the workbook's labels. As `Accept-Language` asks, if absent.")
]


class _ScenarioForm(UploadForm):
    """One file, with none of a table's options."""

    def __init__(self) -> None:
        super().__init__(file="")
        self._properties = {
            "file": {"type": "string", "format": "binary", "description": "JSON, YAML or xlsx."}
        }


class Workbook(Response):
    media_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

    @classmethod
    def attached(cls, content: bytes, name: str = "scenario") -> "Workbook":
        return cls(content, headers={"Content-Disposition": f'attachment; filename="{name}.xlsx"'})


class ScenarioFile(Answer):
    """A scenario that was read from a file, and has no faults."""

    scenario: Annotated[dict[str, Any], about("As plain JSON, ready for `POST /v1/jobs`.")]
    warnings: Annotated[
        list[Notice], about("What in the file was not read, and what deserves a second look.")
    ]


FORM = _ScenarioForm()
_UPLOAD_PROBLEMS = documented(
    (413, "`body_too_large`."),
    (415, "`unsupported_media_type`: the body is not a multipart form."),
    (422, "`invalid_input`: the pointer is into the scenario. In a workbook, the detail names the cell."),
)


@router.post(
    "/scenario-files", response_model=ScenarioFile, responses=_UPLOAD_PROBLEMS, openapi_extra=FORM.spec
)
async def read_scenario_file(
    uploads: Annotated[list[Upload], Depends(FORM)],
    limits: UploadLimits,
    settings: Configuration,
    heavy: Heavy,
) -> Response:
    """Read and check a scenario in JSON, YAML or a workbook. It may name no other file. Nothing is stored."""
    return await answer_upload(heavy, uploads, limits, partial(_read, uploads[0], settings), WEIGHT)


@router.post(
    "/scenario-files/xlsx",
    response_class=Workbook,
    responses=documented(*BAD_BODY),
    openapi_extra=takes("Scenario", examples={"A small scenario": samples.SCENARIO}),
)
async def write_scenario_workbook(
    body: JsonBody, heavy: Heavy, settings: Configuration, lang: _Language = None
) -> Response:
    """A scenario as a workbook to edit. Nothing is stored."""
    return Workbook.attached(
        await heavy.run(WEIGHT * body.size, body.given_to(_written, settings, lang or language.get()))
    )


@router.get("/scenarios/{id}/scenario.xlsx", response_class=Workbook, responses=documented(MISSING, INVALID))
async def get_scenario_workbook(
    id: Annotated[str, Path(description="The scenario's id.")],
    engine: Database,
    tenant: Tenant,
    heavy: Heavy,
    lang: _Language = None,
) -> Response:
    """A stored scenario as a workbook to edit."""
    _record, document = await run_in_threadpool(Scenarios(engine, tenant).get, id)
    return Workbook.attached(
        await heavy.run(WEIGHT * len(document), partial(_stored, document, lang or language.get()))
    )


def _read(upload: Upload, settings: Settings, limits: Limits) -> ScenarioFile:
    notices: list[Notice] = []
    scenario = checked_scenario(read_uploaded_scenario(upload.body.read(), limits, notices.append), settings)
    return ScenarioFile(scenario=plain_document(scenario), warnings=[*notices, *scenario_warnings(scenario)])


def _written(body: bytes, settings: Settings, lang: Language) -> bytes:
    return as_workbook(plain_document(checked_scenario(parse_json(body), settings)), lang)


def _stored(document: str, lang: Language) -> bytes:
    return as_workbook(plain_document(Scenario.model_validate_json(document)), lang)
