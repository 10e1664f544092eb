"""The month's fields must fit each other, and the rest of the scenario."""

from collections.abc import Iterator
from itertools import pairwise

from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.scenario.schema import Scenario


def unsound_month(scenario: Scenario) -> Iterator[Fault]:
    month, dates = scenario.month, scenario.market.dates
    histories = [index for index, each in enumerate(scenario.customers) if each.load_history is not None]
    if not month:
        for index in histories:
            detail = _("is used only when a month is planned. Add month: {{}}, or give base_load instead.")
            yield Fault(pointer=f"/customers/{index}/load_history", detail=detail)
        return
    if scenario.risk.measure != "profit":
        detail = _('must be "profit" when a month is planned. Change it, or remove month.')
        yield Fault(pointer="/risk/measure", detail=detail)
    if (cover := month.cover) and cover.max is not None and cover.min > cover.max:
        detail = _(
            "min ({least:g}) is above max ({most:g}). Swap or correct them.", least=cover.min, most=cover.max
        )
        yield Fault(pointer="/month/cover", detail=detail)
    if histories and (backwards := [later for day, later in pairwise(dates or ()) if later < day]):
        detail = _(
            "must run oldest first, as load_history does, but {date} is out of place. Sort the days.",
            date=backwards[0],
        )
        yield Fault(pointer="/market/dates", detail=detail)
