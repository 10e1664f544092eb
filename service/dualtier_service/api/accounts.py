"""/v1/tables/accounts"""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import _, sentences
from dualtier.files.customers.settle_options import SettleInput, read_settle_input
from dualtier.files.customers.sources import SERIES
from dualtier.files.tables.schema import Limits
from dualtier.scenario.consistency import check_scenario
from dualtier_service.api.admission import admit_scenario, advice_on_a_large_job, size_faults
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute
from dualtier_service.api.problems import documented
from dualtier_service.api.state import Configuration
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits, answer_upload
from dualtier_service.settings import Settings, setting_name

router = APIRouter(prefix="/v1/tables", tags=["Tables"], route_class=TranslatedRoute)

_FILE_LIMITS = ("max_file_bytes", "max_unpacked_bytes", "max_cells")


class _SettleForm(UploadForm):
    optional = frozenset(SERIES)
    documents = frozenset({"scenario"})

    def advice(self, settings: Settings) -> str:
        return advice_on_a_large_job(settings, *_FILE_LIMITS)


_FORM = _SettleForm(**{name: f"{name}_" for name in ("scenario", "meters", "accounts", *SERIES)})
_PROBLEMS = documented(
    (413, "`body_too_large`."),
    (415, "`unsupported_media_type`: the body is not a multipart form."),
    (422, "`invalid_input`: the pointer is to a file or its option, and the detail names the row or cell."),
)
_Month = Annotated[str | None, Query(description="Keep only this month, such as 2026-05.")]


@router.post("/accounts", response_model=SettleInput, responses=_PROBLEMS, openapi_extra=_FORM.spec)
async def read_accounts(
    uploads: Annotated[list[Upload], Depends(_FORM)],
    limits: UploadLimits,
    settings: Configuration,
    heavy: Heavy,
    month: _Month = None,
) -> Response:
    """Make a `settle` job's scenario and options from a trader's files. Nothing is stored.

    Attach `scenario`, as a file of JSON with `market.dates`; `meters`, with `meters_by` naming the column of
    its customers; and `accounts`, a table of each customer's package and terms. The other files are optional.
    Their days are matched by date, and `warnings` says what was left out.

    Then post `{"kind": "settle", "scenario": …, "options": …}` to `/v1/jobs`, with both from this answer.
    """
    try:
        return await answer_upload(heavy, uploads, limits, partial(_read, uploads, month, settings))
    except InvalidInput as error:
        raise InvalidInput(_advised(fault, settings) for fault in error.faults) from None


def _advised(fault: Fault, settings: Settings) -> Fault:
    """The reader's own advice on a large file is to send fewer days, which would settle a month wrongly."""
    passed = [name for name in map(setting_name, _FILE_LIMITS) if name in fault.detail]
    if fault.pointer != "/meters" or not passed:
        return fault
    detail = _("It is too large for one job ({setting}).", setting=passed[0])
    return fault.model_copy(update={"detail": sentences(detail, _FORM.advice(settings))})


def _read(uploads: list[Upload], month: str | None, settings: Settings, limits: Limits) -> SettleInput:
    document, *tables = uploads
    try:
        admit_scenario(document.body.read(), settings)
    except InvalidInput as error:
        raise InvalidInput(fault.under("/scenario") for fault in error.faults) from None
    scenario = check_scenario(parse_json(document.body.read()))
    files = {each.name: each.opened for each in tables}
    return read_settle_input(scenario, files, limits, month, partial(size_faults, "/meters", settings))
