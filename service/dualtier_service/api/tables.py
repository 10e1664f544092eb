"""/v1/tables

The routes are not `async`, so that files are parsed off the event loop.
"""

from typing import Annotated

from fastapi import APIRouter, Depends

from dualtier_service.api.problems import documented
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits
from dualtier_service.tables.importing import import_table
from dualtier_service.tables.schema import Table
from dualtier_service.tables.starter import Starter, import_prices, start_scenario

router = APIRouter(prefix="/v1/tables", tags=["Tables"])

_ONE_FILE = UploadForm(file="")
_PRICES_AND_LOAD = UploadForm(prices="prices_", load="load_")
_PROBLEMS = documented(
    (415, "`unsupported_media_type`: the body is not a multipart form."),
    (422, "`invalid_input`: the pointer is to the option that settles a doubt, or to a file that is unfit."),
)


@router.post("", responses=_PROBLEMS, openapi_extra=_ONE_FILE.spec)
def import_file(uploads: Annotated[list[Upload], Depends(_ONE_FILE)], limits: UploadLimits) -> Table:
    """Read one series of a file as days × periods, per MWh or in MWh. Nothing is stored."""
    with uploads[0].opened() as (raw, options):
        return import_table(raw, options, limits)


@router.post("/scenario", responses=_PROBLEMS, openapi_extra=_PRICES_AND_LOAD.spec)
def start_from_files(
    uploads: Annotated[list[Upload], Depends(_PRICES_AND_LOAD)], limits: UploadLimits
) -> Starter:
    """Make a first scenario from a price history and a load history. Nothing is stored."""
    with uploads[0].opened() as (raw, options):
        prices = import_prices(raw, options, limits)
    with uploads[1].opened() as (raw, options):
        load = import_table(raw, options, limits, "energy")
    return start_scenario(prices, load)
