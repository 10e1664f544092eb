"""For the page: faulty input as an ordinary answer, since a browser logs every 422 as an error."""

from fastapi import APIRouter
from fastapi.routing import APIRoute
from starlette.types import Message, Receive, Scope, Send

from dualtier_service.api import book_files, books, jobs, scenario_files, tables

_TAKE_INPUT = (
    jobs.submit_job,
    books.change_book,
    book_files.start_book_from_files,
    book_files.add_files_to_book,
    tables.start_from_files,
    scenario_files.write_scenario_workbook,
)


class FaultsAsAnswerRoute(APIRoute):
    """Sends the problem of a 422 with the status 200. Its media type still says that it is a problem."""

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_as_an_answer(event: Message) -> None:
            await send({**event, "status": 200} if event.get("status") == 422 else event)

        await super().handle(scope, receive, send_as_an_answer)


def repeat_public_routes(router: APIRouter) -> None:
    """Those to which the page sends a trader's input, under the router's own prefix."""
    names = {endpoint.__name__ for endpoint in _TAKE_INPUT}
    for resource in (jobs, tables, scenario_files, books, book_files):
        for route in resource.router.routes:
            if isinstance(route, APIRoute) and route.name in names:
                router.add_api_route(
                    route.path,
                    route.endpoint,
                    methods=route.methods,
                    status_code=route.status_code,
                    dependencies=route.dependencies,
                )
