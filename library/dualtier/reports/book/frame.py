"""What the reports of a book share."""

from collections.abc import Collection, Sequence
from typing import Any

from dualtier.book.results import BookResult
from dualtier.reports import charts
from dualtier.reports.blocks import Report, warned_of
from dualtier.reports.charts import Series
from dualtier.reports.language import Speaker


def book_report(result: BookResult, say: Speaker, said: Collection[str] = (), **parts: Any) -> Report:
    """`said` has the codes of the warnings that the report gives in its own words."""
    parts.setdefault("footer", say("Made by dualtier {version}, from the book.", version=result.version))
    warnings = [each for each in result.warnings if each.code not in said]
    return Report(title=result.book_name, banners=list(warned_of(warnings, say)), **parts)


def per_mwh_unit(result: BookResult, say: Speaker) -> str:
    return say("{currency}/MWh", currency=say.currency(result.currency))


def money_note(result: BookResult, say: Speaker) -> str:
    return say("Money is in {currency}.", currency=say.currency(result.currency))


def signed_bars(values: Sequence[float], above: str, below: str) -> list[Series]:
    """Blue above zero, and red below."""
    return [
        Series(above, [max(each, 0) for each in values], "bars", charts.BLUE),
        Series(below, [min(each, 0) for each in values], "bars", charts.RED),
    ]
