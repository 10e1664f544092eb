"""The application, and its OpenAPI spec."""

from functools import cache, partial
from typing import Any

import sqlalchemy as sa
from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from dualtier import __version__
from dualtier.book import Book
from dualtier_service.api import (
    accounts,
    book_files,
    books,
    callbacks,
    examples,
    health,
    jobs,
    metrics,
    reports,
    scenario_files,
    scenarios,
    tables,
)
from dualtier_service.api.access import identify
from dualtier_service.api.heavy import Workload
from dualtier_service.api.languages import Negotiating
from dualtier_service.api.long_poll import WaitingRoom
from dualtier_service.api.page import add_the_page
from dualtier_service.api.paths_and_methods import StandardMethods, UnderPrefix
from dualtier_service.api.problems import ANYWHERE, Problem, answer_errors_with_problems, documented
from dualtier_service.api.request_log import Tracing
from dualtier_service.api.requests import REQUESTS
from dualtier_service.broker import Broker
from dualtier_service.settings import Settings
from dualtier_service.store import deadline
from dualtier_service.store.database import WAIT_SECONDS

_DESCRIPTION = """\
What an electricity retailer should charge and buy, and where its signed book stands.

1. `POST /v1/jobs` with a scenario, or with the id of a book that `POST /v1/books` has stored.
2. `GET /v1/jobs/{id}?wait=30` until the job has ended.
3. `GET /v1/jobs/{id}/result`.

Energy is in MWh for each period, prices are per MWh, and shares are fractions of 1. \
The periods of a day are equal, and the first starts at local midnight.

Messages are in English, or in Chinese under `Accept-Language: zh`.
"""


def create_app(engine: sa.Engine, settings: Settings, broker: Broker | None) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="dualtier",
        version=__version__,
        description=_DESCRIPTION,
        dependencies=[Depends(_start_the_deadline)],
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )
    app.state.engine = engine
    app.state.settings = settings
    app.state.broker = broker
    app.state.waiting_room = WaitingRoom(engine)
    app.state.workload = Workload(settings.max_waiting_bytes)
    for resource in (
        jobs,
        reports,
        callbacks,
        scenarios,
        scenario_files,
        books,
        book_files,
        tables,
        accounts,
        examples,
        metrics,
    ):
        app.include_router(resource.router, dependencies=[Depends(identify)], responses=documented(*ANYWHERE))
    app.include_router(health.router)
    add_the_page(app)
    app.add_middleware(StandardMethods)
    app.add_middleware(Tracing)
    app.add_middleware(Negotiating)
    app.add_middleware(UnderPrefix, settings.root_path)
    answer_errors_with_problems(app)
    app.openapi = cache(partial(_spec, app))  # type: ignore[method-assign]  # FastAPI's own way to extend it
    return app


async def _start_the_deadline() -> None:
    deadline.start(WAIT_SECONDS)


def _spec(app: FastAPI) -> dict[str, Any]:
    """Add the schemas that FastAPI does not see: those of request bodies and of problems."""
    spec = FastAPI.openapi(app)
    bodies: list[type[BaseModel]] = [Book, books.BookPatch, *REQUESTS.values()]
    _, unseen = models_json_schema(
        [(Problem, "serialization"), *((body, "validation") for body in bodies)],
        ref_template="#/components/schemas/{model}",
    )
    schemas = unseen["$defs"] | spec["components"]["schemas"]
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            if isinstance(field.get("default"), dict):  # generators of clients refuse an object as a default
                del field["default"]
    for operations in spec["paths"].values():
        for operation in operations.values():  # FastAPI's own kind of 422 is never sent
            if "application/json" in operation["responses"].get("422", {}).get("content", ()):
                del operation["responses"]["422"]
    spec["components"]["schemas"] = {
        name: schemas[name] for name in sorted(schemas) if "ValidationError" not in name
    }
    return spec
