"""The page at /. It calls the same API, with the same keys, as any other caller."""

from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from dualtier.reports.language import chinese
from dualtier_service.api.state import Configuration, Database
from dualtier_service.store.keys import Keys

_WEB = Path(__file__).parents[1] / "web"
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"


def add_the_page(app: FastAPI) -> None:
    @app.get("/", include_in_schema=False)
    def page(engine: Database, settings: Configuration) -> HTMLResponse:
        text = (_WEB / "index.html").read_text(encoding="utf-8")
        if Keys(engine).are_required(settings):  # so that a visitor meets the form, and not an error
            text = text.replace("<body>", "<body data-needs-key>")
        return HTMLResponse(text, headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"})

    @app.get("/assets/zh.json", include_in_schema=False)
    def words() -> JSONResponse:
        return JSONResponse(chinese())

    app.mount("/static", StaticFiles(directory=_WEB / "static"))
    app.mount("/assets", StaticFiles(directory=str(files("dualtier.reports") / "assets")))
