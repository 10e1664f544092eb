"""The page at /. It calls the same API, with the same keys, as any other caller."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from dualtier_service.api.state import Configuration, Database
from dualtier_service.store.keys import Keys

_HERE = Path(__file__).parent
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"


def add_the_page(app: FastAPI) -> None:
    @app.get("/", include_in_schema=False)
    def page(engine: Database, settings: Configuration) -> HTMLResponse:
        text = (_HERE / "index.html").read_text(encoding="utf-8")
        if Keys(engine).are_required(settings):  # so that a visitor meets the form, and not an error
            text = text.replace("<body>", "<body data-needs-key>")
        return HTMLResponse(text, headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"})

    app.mount("/static", StaticFiles(directory=_HERE / "static"))
    app.mount("/assets", StaticFiles(directory=_HERE.parent / "reports" / "assets"))
