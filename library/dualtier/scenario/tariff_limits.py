"""The limits on tariffs must be given where they are needed, and must leave some tariffs to choose."""

from collections.abc import Iterator
from itertools import combinations
from math import isnan

from dualtier.documents.explanations import quoted, suggestion
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _, listed, named
from dualtier.scenario.menu import Menu
from dualtier.scenario.schema import Retail, Scenario
from dualtier.scenario.terms import LIMITS


def unsound_tariff_limits(scenario: Scenario) -> Iterator[Fault]:
    retail = scenario.retail
    yield from _strangers(retail)
    menu = Menu(retail)
    if unsound := [*_missing_ranges(menu), *_reversed_ranges(retail, menu)]:
        yield from unsound
    else:
        yield from _no_tariff_left(menu)


def _strangers(retail: Retail) -> Iterator[Fault]:
    """Packages and bands that are named, but are not the scenario's."""
    for package, bounds in retail.bounds or ():
        if bounds and package not in retail.packages:
            detail = _("is not on the menu. Remove it, or add it to /retail/packages.")
            yield Fault(pointer=f"/retail/bounds/{package}", detail=detail)
    named = {f"/retail/band_order/{index}": band for index, band in enumerate(retail.band_order or ())}
    if retail.bounds and retail.bounds.time_of_use:
        place = ("retail", "bounds", "time_of_use", "discounts")
        named |= {pointer(*place, band): band for band in retail.bounds.time_of_use.discounts}
    for place_of_band, band in named.items():
        if band not in retail.bands:
            detail = _(
                "{band} is not one of the scenario's bands. {suggestion}",
                band=quoted(band),
                suggestion=suggestion(band, retail.bands),
            )
            yield Fault(pointer=place_of_band, detail=detail)


def _missing_ranges(menu: Menu) -> Iterator[Fault]:
    lacking = [term for term in menu.terms if isnan(term.least)]
    for place in dict.fromkeys(term.pointer for term in lacking):
        needed_by = dict.fromkeys(
            named(term.path[0], term.package_title) for term in lacking if term.pointer == place
        )
        detail = _(
            "is missing, but the menu needs it for: {packages}. "
            "Give its min and max, or change /retail/packages.",
            packages=listed(needed_by),
        )
        yield Fault(pointer=place, detail=detail)


def _reversed_ranges(retail: Retail, menu: Menu) -> Iterator[Fault]:
    shared = {field: getattr(retail, field) for field in ("discount", "split_ratio", "fee")}
    ranges = {f"/retail/{field}": (limits.min, limits.max) for field, limits in shared.items() if limits}
    ranges |= {term.pointer: (term.least, term.most) for term in menu.terms if term.constraint == "bounds"}
    for place, (least, most) in ranges.items():
        if least > most:
            yield Fault(
                pointer=place,
                detail=_(
                    "min ({least:g}) is above max ({most:g}). Swap or correct them.", least=least, most=most
                ),
            )


def _no_tariff_left(menu: Menu) -> Iterator[Fault]:
    off_grid = {term.pointer: term for term in reversed(menu.terms) if term.low > term.high}
    for place, term in reversed(off_grid.items()):
        detail = _(
            "holds {tariff} between {least:g} and {most:g}, where there is no multiple of "
            "its step, {step:g}. Widen it, or make /retail/steps finer.",
            tariff=term.label,
            least=term.least,
            most=term.most,
            step=term.step,
        )
        yield Fault(pointer=place, detail=detail)
    for order in () if off_grid else menu.orders:
        for lower, upper in combinations(order.terms, 2):
            if lower.low > upper.high:
                detail = _(
                    "{lower} is at least {least:g} and {upper} at most {most:g}, "
                    "which breaks {rule}. Widen one of the two.",
                    lower=lower.label,
                    least=lower.low,
                    upper=upper.label,
                    most=upper.high,
                    rule=named(order.constraint, LIMITS[order.constraint]),
                )
                yield Fault(pointer=(lower if lower.constraint == "bounds" else upper).pointer, detail=detail)
