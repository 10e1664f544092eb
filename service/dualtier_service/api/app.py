"""The application, and its OpenAPI spec."""

from functools import cache, partial
from typing import Any

import sqlalchemy as sa
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from pydantic.json_schema import models_json_schema

from dualtier import __version__
from dualtier_service.api import examples, health, jobs, scenarios, tables
from dualtier_service.api.problems import Problem, answer_errors_with_problems, documented
from dualtier_service.api.submissions import REQUESTS
from dualtier_service.api.waiting import WaitingRoom
from dualtier_service.broker import Broker

_DESCRIPTION = """\
What an electricity retailer should charge and buy, for one typical day.

1. `POST /v1/jobs` with a scenario.
2. `GET /v1/jobs/{id}?wait=30` until the job has ended.
3. `GET /v1/jobs/{id}/result`.

Energy is in MWh for each period, prices are per MWh, and shares are fractions of 1. \
The periods of a day are equal, and the first starts at local midnight.
"""


def create_app(engine: sa.Engine, broker: Broker | None) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="dualtier",
        version=__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        responses=documented(("default", "Any other problem, such as a 503 with `Retry-After`.")),
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )
    app.state.engine = engine
    app.state.broker = broker
    app.state.waiting_room = WaitingRoom(engine)
    for resource in (jobs, scenarios, tables, examples, health):
        app.include_router(resource.router)
    answer_errors_with_problems(app)
    app.openapi = cache(partial(_spec, app))  # type: ignore[method-assign]  # FastAPI's own way to extend it
    return app


def _spec(app: FastAPI) -> dict[str, Any]:
    """Add the schemas that FastAPI does not see: those of request bodies and of problems."""
    spec = FastAPI.openapi(app)
    _, unseen = models_json_schema(
        [(Problem, "serialization"), *((request, "validation") for request in REQUESTS.values())],
        ref_template="#/components/schemas/{model}",
    )
    spec["components"]["schemas"] = dict(sorted((unseen["$defs"] | spec["components"]["schemas"]).items()))
    return spec
