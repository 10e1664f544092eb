"""The page at /. It calls the same API, with the same keys, as any other caller.

Its own routes, under /page, are not in the spec: they change with the page.
"""

from functools import partial
from importlib.resources import files
from pathlib import Path, PurePath
from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, Response
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from dualtier.documents.messages import Language
from dualtier_service.api import page_book_words, page_books, page_files, prospects, scenario_files
from dualtier_service.api.access import identify
from dualtier_service.api.bodies import JsonBody
from dualtier_service.api.drafts import review
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import language
from dualtier_service.api.page_faults import FaultsAsAnswerRoute, repeat_public_routes
from dualtier_service.api.state import Configuration, Database
from dualtier_service.api.uploads import Upload, UploadLimits, answer_upload
from dualtier_service.api.vocabulary import vocabulary
from dualtier_service.store.keys import Keys

_WEB = Path(__file__).parents[1] / "web"
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
_TYPES = {".js": "text/javascript", ".css": "text/css"}

_router = APIRouter(include_in_schema=False)
_input = APIRouter(
    prefix="/page", include_in_schema=False, dependencies=[Depends(identify)], route_class=FaultsAsAnswerRoute
)
repeat_public_routes(_input)


class _Files(StaticFiles):
    """With fixed types: some Windows machines call a script plain text, and a browser then refuses it."""

    def file_response(self, full_path: Any, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *arguments, **options)
        media_type = _TYPES.get(PurePath(full_path).suffix, "text/plain")
        response.headers["Content-Type"] = f"{media_type}; charset=utf-8"
        response.headers["Cache-Control"] = "no-cache"  # modules of two versions must not meet
        return response


@_router.api_route("/", methods=["GET", "HEAD"])
def page(engine: Database, settings: Configuration) -> HTMLResponse:
    text = (_WEB / "index.html").read_text(encoding="utf-8")
    if Keys(engine).are_required(settings):  # so that a visitor meets the form, and not an error
        text = text.replace("<body>", "<body data-needs-key>")
    return HTMLResponse(text, headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"})


@_router.get("/page/vocabulary")
def get_vocabulary(lang: Language = "en") -> JSONResponse:
    return JSONResponse(vocabulary(lang), headers={"Cache-Control": "no-cache"})


@_input.post("/check")
async def check_draft(body: JsonBody, heavy: Heavy, settings: Configuration) -> Response:
    return await heavy.answer(body.size, body.given_to(review, settings, language.get()))


@_input.post("/scenario-file")
async def open_scenario_file(
    uploads: Annotated[list[Upload], Depends(scenario_files.FORM)],
    limits: UploadLimits,
    settings: Configuration,
    heavy: Heavy,
) -> Response:
    read = partial(page_files.scenario_to_edit, uploads[0], settings, language.get())
    return await answer_upload(heavy, uploads, limits, read, scenario_files.WEIGHT)


@_input.post("/prospects")
async def read_prospects(
    uploads: Annotated[list[Upload], Depends(prospects.FORM)],
    limits: UploadLimits,
    settings: Configuration,
    heavy: Heavy,
) -> Response:
    read = partial(prospects.quote_request, uploads[0], uploads[1], settings, language.get())
    return await answer_upload(heavy, uploads, limits, read)


def add_the_page(app: FastAPI) -> None:
    app.include_router(_router)
    app.include_router(_input)
    app.include_router(page_books.router)
    app.include_router(page_book_words.router)
    app.mount("/static", _Files(directory=_WEB / "static"))
    app.mount("/assets", _Files(directory=str(files("dualtier.reports") / "assets")))
