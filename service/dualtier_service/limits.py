"""Faults for what passes one of the operator's limits."""

from collections.abc import Iterator

from dualtier.documents.findings import Fault
from dualtier.documents.messages import Message, _, template
from dualtier_service.settings import Settings, setting_name

_AMOUNTS = {
    "max_search_seconds": template("{count} seconds"),
    "max_days": template("{count} days"),
    "max_book_days": template("{count} days"),
    "max_periods": template("{count} periods"),
    "max_contracts": template("{count} contracts"),
    "max_classes": template("{count} classes"),
    "max_customers": template("{count} customers"),
    "max_books": template("{count} books"),
    "max_book_readings": template("{count} readings in this book"),
    "max_stored_readings": template("{count} readings in all your books"),
    "max_values": template("{count} values in terms, trades and rules"),
    "max_body_bytes": template("{count} bytes of terms, trades and rules"),
}


def over_limit(place: str, size: float, limit: str, settings: Settings) -> Iterator[Fault]:
    if size > (most := getattr(settings, limit)):
        detail = _(
            "{amount}, but the limit is {most:.12g} ({setting}). Give fewer.",
            amount=Message(_AMOUNTS[limit], {"count": f"{size:.12g}"}),
            most=most,
            setting=setting_name(limit),
        )
        yield Fault(pointer=place, detail=detail)
