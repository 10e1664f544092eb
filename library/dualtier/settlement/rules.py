"""A province's rules of settlement. Their figures differ by province and by year."""

from typing import Annotated, Literal

from dualtier.documents.fields import FRACTION, PRICE, Document, Share, about
from dualtier.settlement.cover import CoverRule
from dualtier.settlement.formulas import AnyFormula
from dualtier.settlement.lines import MarginRefund


class Rules(Document):
    """How the exchange settles a month."""

    reference: Annotated[
        Literal["real_time", "day_ahead"], about("The price that contracts settle against.")
    ] = "real_time"
    fees: Annotated[AnyFormula, about("Market fees and allocations, on metered load.", PRICE)] = 0.0
    price_cap: Annotated[
        AnyFormula | None,
        about("The cap on a month's bill, for all terms that have none of their own.", PRICE),
    ] = None
    margin_refund: Annotated[MarginRefund | None, about("The refund of a high margin, if any.")] = None
    declaration_band: Annotated[
        Share | None,
        about("A gain from declaring more than this above or below the metered load is recovered.", FRACTION),
    ] = None
    cover: Annotated[list[CoverRule], about("The rules on contract cover.")] = []
