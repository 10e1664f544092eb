"""/v1/tables"""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response

from dualtier.documents.messages import Language
from dualtier.documents.validation import check_types
from dualtier.files.starter.columns import import_load, import_prices
from dualtier.files.starter.first_scenario import draft_scenario
from dualtier.files.starter.schema import Starter, StarterOptions
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import Limits, Table
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute, language
from dualtier_service.api.problems import documented
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits, answer_upload

router = APIRouter(prefix="/v1/tables", tags=["Tables"], route_class=TranslatedRoute)

_ONE_FILE = UploadForm(file="")
_PRICES_AND_LOAD = UploadForm(StarterOptions, prices="prices_", load="load_")
_PROBLEMS = documented(
    (413, "`body_too_large`."),
    (415, "`unsupported_media_type`: the body is not a multipart form."),
    (422, "`invalid_input`: the pointer is to the option that settles a doubt, or to a file that is unfit."),
)


@router.post("", response_model=Table, responses=_PROBLEMS, openapi_extra=_ONE_FILE.spec)
async def import_file(
    uploads: Annotated[list[Upload], Depends(_ONE_FILE)], limits: UploadLimits, heavy: Heavy
) -> Response:
    """Read one series, or with `by` many, as days × periods, per MWh or in MWh. Nothing is stored."""
    return await answer_upload(heavy, uploads, limits, partial(_imported, uploads[0]))


@router.post("/scenario", response_model=Starter, responses=_PROBLEMS, openapi_extra=_PRICES_AND_LOAD.spec)
async def start_from_files(
    form: Annotated[tuple[list[Upload], dict[str, Any]], Depends(_PRICES_AND_LOAD.read)],
    limits: UploadLimits,
    heavy: Heavy,
) -> Response:
    """Make a first scenario of a month from a price history and a load history. Nothing is stored."""
    uploads, options = form[0], check_types(StarterOptions, form[1])
    started = partial(_started, uploads[0], uploads[1], options, language.get())
    return await answer_upload(heavy, uploads, limits, started)


def _imported(upload: Upload, limits: Limits) -> Table:
    with upload.opened() as (raw, options):
        return import_table(raw, options, limits)


def _started(prices: Upload, load: Upload, given: StarterOptions, lang: Language, limits: Limits) -> Starter:
    with prices.opened() as (raw, options):
        price_table = import_prices(raw, options, limits)
    with load.opened() as (raw, options):
        load_table = import_load(raw, options, limits)
    return draft_scenario(price_table, load_table, given, lang).starter
