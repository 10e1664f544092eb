"""What a caller may set about a search."""

from typing import Annotated

from pydantic import Field

from dualtier.documents.fields import PURE, SECONDS, Document, Positive, about


class SearchOptions(Document):
    """The options of an `optimize` job."""

    seed: Annotated[
        int,
        Field(strict=True, ge=0, lt=2**63),
        about("Starts the search's random numbers. The same seed gives the same plan.", PURE),
    ] = 0
    time_limit_seconds: Annotated[
        Positive | None,
        about("Stop after this long, with the best plan so far. No limit if absent.", SECONDS),
    ] = None
