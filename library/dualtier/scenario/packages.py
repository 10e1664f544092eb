"""The retail packages. All that is particular to one is here: its tariffs, their limits and its formula."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import nan
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from dualtier.documents.explanations import quoted, suggestion
from dualtier.documents.fields import (
    FRACTION,
    PRICE,
    Document,
    Name,
    NonEmpty,
    Number,
    Positive,
    Share,
    about,
)
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _, named
from dualtier.documents.results import Columns, columns
from dualtier.documents.shapes import Floats, Indices
from dualtier.scenario.package_prices import PackagePrice, SpotLinkedPrice, SteadyPrice, spot_plus
from dualtier.scenario.tariff_grid import PriceRange, RatioRange, Steps
from dualtier.scenario.terms import Order, Term

PackageName = Literal["fixed", "time_of_use", "split", "capped", "indexed", "linked"]


class FixedTariff(Document):
    """One price all day: the catalog price less a discount."""

    discount: Annotated[Number, about("Off the catalog price.", PRICE)]


class TimeOfUseTariff(Document):
    """The catalog price less a discount that depends on the period's band."""

    discounts: Annotated[dict[str, Number], about("Off the catalog price, by band.", PRICE)]


class SplitTariff(Document):
    """A blend of the catalog price and the retailer's spot price."""

    ratio: Annotated[Share, about("The weight of the spot price.", FRACTION)]


class CappedTariff(SplitTariff):
    """The same blend as `split`, held between a floor and a cap."""

    floor: Annotated[Number, about("The lowest price charged.", PRICE)]
    cap: Annotated[Number, about("The highest price charged.", PRICE)]


class IndexedTariff(Document):
    """The province's spot price plus a fee."""

    fee: Annotated[Number, about("On top of the intra-provincial spot price.", PRICE)]


class LinkedTariff(Document):
    """A blend of a fixed price and the province's spot price."""

    ratio: Annotated[Share, about("The weight of the spot price.", FRACTION)]
    discount: Annotated[Number, about("Off the catalog price, which gives the fixed part.", PRICE)]


_IF_ON_MENU = Field(description="Present if on the menu.", exclude_if=lambda tariff: tariff is None)


class Tariffs(Document):
    """The tariffs of each package on the menu."""

    fixed: Annotated[FixedTariff | None, _IF_ON_MENU] = None
    time_of_use: Annotated[TimeOfUseTariff | None, _IF_ON_MENU] = None
    split: Annotated[SplitTariff | None, _IF_ON_MENU] = None
    capped: Annotated[CappedTariff | None, _IF_ON_MENU] = None
    indexed: Annotated[IndexedTariff | None, _IF_ON_MENU] = None
    linked: Annotated[LinkedTariff | None, _IF_ON_MENU] = None

    def table(self) -> Columns:
        """A row for each number. `band` is None but for a time-of-use discount."""
        rows = [
            {"package": package, "term": term, "band": band, "value": value}
            for package, terms in self.model_dump().items()
            for term, values in terms.items()
            for band, value in (values.items() if isinstance(values, dict) else [(None, values)])
        ]
        return columns(rows, "package", "term", "band", "value")


class FixedBounds(Document):
    """Limits for `fixed`."""

    discount: Annotated[PriceRange | None, about("In place of `retail.discount`.")] = None


class TimeOfUseBounds(Document):
    """Limits for `time_of_use`."""

    discounts: Annotated[dict[str, PriceRange], about("By band, in place of `retail.discount`.")] = {}


class SplitBounds(Document):
    """Limits for `split`."""

    ratio: Annotated[RatioRange | None, about("In place of `retail.split_ratio`.")] = None


class CappedBounds(SplitBounds):
    """Limits for `capped`."""

    floor: Annotated[PriceRange | None, about("In place of the catalog price less `retail.discount`.")] = None
    cap: Annotated[PriceRange | None, about("In place of the catalog price less `retail.discount`.")] = None


class IndexedBounds(Document):
    """Limits for `indexed`."""

    fee: Annotated[PriceRange | None, about("In place of `retail.fee`.")] = None


class LinkedBounds(FixedBounds, SplitBounds):
    """Limits for `linked`."""


class Bounds(Document):
    """Limits for single tariffs, nested as tariffs are. min = max pins one that is already on sale."""

    fixed: Annotated[FixedBounds | None, about("For `fixed`.")] = None
    time_of_use: Annotated[TimeOfUseBounds | None, about("For `time_of_use`.")] = None
    split: Annotated[SplitBounds | None, about("For `split`.")] = None
    capped: Annotated[CappedBounds | None, about("For `capped`.")] = None
    indexed: Annotated[IndexedBounds | None, about("For `indexed`.")] = None
    linked: Annotated[LinkedBounds | None, about("For `linked`.")] = None


class MenuRules(Document):
    """The packages on sale, and the limits of their tariffs."""

    catalog_price: Annotated[Positive, about("The grid company's tariff, from which discounts count.", PRICE)]
    bands: Annotated[list[Name], about("The time-of-use band of each period. Any names will do.")]
    packages: Annotated[NonEmpty[PackageName], about("The menu.")] = [
        "fixed",
        "time_of_use",
        "split",
        "capped",
    ]
    discount: Annotated[
        PriceRange | None, about("Limits on discounts. Needed by all packages but `split` and `indexed`.")
    ] = None
    split_ratio: Annotated[
        RatioRange | None,
        about("Limits on the spot price's weight. Needed by `split`, `capped` and `linked`."),
    ] = None
    fee: Annotated[PriceRange | None, about("Limits on the fee over spot. Needed by `indexed`.")] = None
    steps: Annotated[Steps | None, about("The grid that tariffs lie on, if any.")] = None
    band_order: Annotated[
        list[Name] | None,
        about("Bands from the cheapest to the dearest. `time_of_use` prices never fall along it."),
    ] = None
    bounds: Annotated[Bounds | None, about("Limits for single tariffs, in place of the ranges above.")] = None


@dataclass(frozen=True)
class Package(ABC):
    name: ClassVar[PackageName]
    title: ClassVar[str]

    retail: MenuRules

    @abstractmethod
    def terms(self) -> list[Term]: ...

    @abstractmethod
    def formula(self, values: Floats) -> PackagePrice:
        """`values` are those of the package's own terms, as [candidates, terms]."""

    def orders(self) -> list[Order]:
        return []

    def faults(self, tariff: Any) -> Iterator[Fault]:
        """What keeps a trader's well-typed tariff from being evaluated."""
        return iter(())

    def _term(self, title: str, *keys: str, within: str, sign: int, origin: float | None = None) -> Term:
        """Limited by its own entry in `retail.bounds`, or else by the field of `retail` named `within`."""
        path, own = (self.name, *keys), self.retail.bounds
        for key in path:
            own = own and dict(own).get(key)
        limits: Any = own or getattr(self.retail, within)
        least, most = (limits.min, limits.max) if limits else (nan, nan)
        steps = self.retail.steps
        step = (steps.price if sign else steps.ratio) if steps else None
        unit = PRICE if sign else FRACTION
        constraint = "bounds" if own else within
        return Term(path, self.title, title, constraint, least, most, step, unit, sign, origin)

    def _discount(self, *keys: str) -> Term:
        return self._term(_("Discount"), *keys, within="discount", sign=-1, origin=self.retail.catalog_price)

    def _ratio(self) -> Term:
        return self._term(_("Weight of the spot price"), "ratio", within="split_ratio", sign=0)


class Fixed(Package):
    name, title = "fixed", _("Fixed price")

    def terms(self) -> list[Term]:
        return [replace(self._discount("discount"), is_whole_price=True)]

    def formula(self, values: Floats) -> PackagePrice:
        return SteadyPrice((self.retail.catalog_price - values).repeat(len(self.retail.bands), axis=1))


class TimeOfUse(Package):
    name, title = "time_of_use", _("Time of use")

    def terms(self) -> list[Term]:
        return [self._discount("discounts", band) for band in self._bands]

    def formula(self, values: Floats) -> PackagePrice:
        return SteadyPrice((self.retail.catalog_price - values).take(self._term_of_period, axis=1))

    def orders(self) -> list[Order]:
        terms = dict(zip(self._bands, self.terms(), strict=True))
        dearest_first = [terms[band] for band in reversed(self.retail.band_order or ()) if band in terms]
        return [Order("band_order", dearest_first)] if dearest_first else []

    def faults(self, tariff: TimeOfUseTariff) -> Iterator[Fault]:
        for band in tariff.discounts:
            if band not in self._bands:
                detail = _(
                    "is not one of the scenario's bands. {suggestion}",
                    suggestion=suggestion(band, self._bands),
                )
                yield Fault(pointer=pointer("discounts", band), detail=detail)
        for band in self._bands:
            if band not in tariff.discounts:
                detail = _("is missing. Give a discount for the band {band}.", band=quoted(band))
                yield Fault(pointer=pointer("discounts", band), detail=detail)

    @cached_property
    def _bands(self) -> list[str]:
        return list(dict.fromkeys(self.retail.bands))

    @cached_property
    def _term_of_period(self) -> Indices:
        return np.array([self._bands.index(band) for band in self.retail.bands])


class Split(Package):
    name: ClassVar[PackageName] = "split"
    title = _("Spot split")

    def terms(self) -> list[Term]:
        return [self._ratio()]

    def formula(self, values: Floats) -> SpotLinkedPrice:
        ratio = values[:, 0]
        return SpotLinkedPrice((1 - ratio) * self.retail.catalog_price, ratio, "blended")


class Capped(Split):
    name, title = "capped", _("Floor and cap")

    def terms(self) -> list[Term]:
        return [self._ratio(), self._price_limit(_("Floor"), "floor"), self._price_limit(_("Cap"), "cap")]

    def formula(self, values: Floats) -> SpotLinkedPrice:
        return replace(super().formula(values), limits=(values[:, 1], values[:, 2]))

    def orders(self) -> list[Order]:
        return [Order("floor_above_cap", self.terms()[1:])]

    def _price_limit(self, title: str, key: str) -> Term:
        term = self._term(title, key, within="discount", sign=1, origin=0)
        if term.constraint == "bounds":
            return term
        catalog_price = self.retail.catalog_price
        return replace(term, least=catalog_price - term.most, most=catalog_price - term.least)


class Indexed(Package):
    name, title = "indexed", _("Spot plus fee")

    def terms(self) -> list[Term]:
        return [self._term(_("Fee"), "fee", within="fee", sign=1)]

    def formula(self, values: Floats) -> PackagePrice:
        return spot_plus(values[:, 0])


class Linked(Package):
    name, title = "linked", _("Fixed and spot, linked")

    def terms(self) -> list[Term]:
        return [self._ratio(), self._discount("discount")]

    def formula(self, values: Floats) -> PackagePrice:
        ratio, discount = values.T
        return SpotLinkedPrice((1 - ratio) * (self.retail.catalog_price - discount), ratio, "intra")


PACKAGES: dict[PackageName, type[Package]] = {
    package.name: package for package in (Fixed, TimeOfUse, Split, Capped, Indexed, Linked)
}


def package_name(name: PackageName) -> str:
    """For a message."""
    return named(name, PACKAGES[name].title)
