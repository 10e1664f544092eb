"""What the starter is told, and what it answers."""

from typing import Annotated, Any

from pydantic import Field

from dualtier.documents.fields import LARGEST, PRICE, Answer, Document, YearMonth, about
from dualtier.documents.findings import Notice
from dualtier.documents.messages import Text, _

# Not strict, since a form gives numbers as text.
_Fee = Annotated[float, Field(ge=-LARGEST / 100, le=LARGEST / 100, allow_inf_nan=False)]


class StarterOptions(Document):
    """What the user knows, and neither file says."""

    fee: Annotated[
        _Fee | None, about("What customers pay over the spot price today, market fees included.", PRICE)
    ] = None
    market_fees: Annotated[
        _Fee | None, about("The fees and allocations that the market charges you on metered load.", PRICE)
    ] = None

    def gives(self, place: str) -> bool:
        """Whether one of these sets that field of the scenario."""
        return {"/month/fees": self.market_fees, "/retail/choice/rival_fee": self.fee}.get(place) is not None


class BookStarterOptions(StarterOptions):
    """A fee that is given replaces the book's."""

    month: Annotated[YearMonth, about("The month to plan.")]


class Assumption(Answer):
    """A value that neither file gives, for the user to replace."""

    pointer: Annotated[str, about("The scenario's field, as a JSON pointer.")]
    note: Annotated[Text, about("Where the value comes from, and what to put in its place.")]

    @property
    def marked(self) -> str:
        return _("ASSUMED. {note}", note=self.note)


class Starter(Answer):
    """A scenario that solves as it stands."""

    scenario: Annotated[dict[str, Any], about("The scenario, ready for `POST /v1/jobs`.")]
    assumed: Annotated[list[Assumption], about("Each value in it that is a guess.")]
    warnings: Annotated[list[Notice], about("What was skipped, mended or noticed in the two files.")]
