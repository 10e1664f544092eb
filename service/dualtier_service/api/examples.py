"""/v1/examples"""

from typing import Annotated

from fastapi import APIRouter, Path, Response
from fastapi.responses import JSONResponse

from dualtier import Scenario
from dualtier.documents.fields import Answer, about
from dualtier.documents.messages import Text
from dualtier.scenario.examples import EXAMPLES, example
from dualtier_service.api.languages import TranslatedRoute
from dualtier_service.api.problems import MISSING, documented
from dualtier_service.errors import not_found
from dualtier_service.records import Page

router = APIRouter(prefix="/v1/examples", tags=["Examples"], route_class=TranslatedRoute)


class Example(Answer):
    """A bundled scenario."""

    name: Annotated[str, about("The last part of its address.")]
    description: Annotated[Text, about("What it shows.")]


@router.get("")
async def list_examples() -> Page[Example]:
    """The bundled scenarios. All their figures are made up."""
    return Page(
        items=[Example(name=name, description=text) for name, text in EXAMPLES.items()], next_cursor=None
    )


@router.get("/{name}", response_model=Scenario, responses=documented(MISSING))
def get_example(name: Annotated[str, Path(description="Its name.", examples=list(EXAMPLES))]) -> Response:
    """A scenario that can be posted as it is."""
    if name not in EXAMPLES:
        raise not_found("example", name)
    return JSONResponse(example(name))
