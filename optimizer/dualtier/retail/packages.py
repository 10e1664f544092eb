"""The retail packages. All that is particular to one is here: its tariffs, their limits and its prices."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import nan
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from dualtier.documents.fields import FRACTION, PRICE, Document, Number, Share, about
from dualtier.documents.wording import quoted, suggestion
from dualtier.findings import Fault, pointer
from dualtier.retail.prices import LinkedPrices, Prices, SpotPrices, SteadyPrices
from dualtier.retail.terms import Order, Term
from dualtier.shapes import Floats, Indices

if TYPE_CHECKING:
    from dualtier.scenario.schema import Retail

PackageName = Literal["fixed", "time_of_use", "split", "capped", "indexed"]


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


_IF_ON_MENU = Field(description="Present if on the menu.", exclude_if=lambda tariff: tariff is None)


class Tariffs(Document):
    """The tariffs of each package on the menu."""

    fixed: Annotated[FixedTariff | None, _IF_ON_MENU] = None
    time_of_use: Annotated[TimeOfUseTariff | None, _IF_ON_MENU] = None
    split: Annotated[SplitTariff | None, _IF_ON_MENU] = None
    capped: Annotated[CappedTariff | None, _IF_ON_MENU] = None
    indexed: Annotated[IndexedTariff | None, _IF_ON_MENU] = None


@dataclass(frozen=True)
class Package(ABC):
    name: ClassVar[PackageName]

    retail: "Retail"

    @abstractmethod
    def terms(self) -> list[Term]: ...

    @abstractmethod
    def prices(self, values: Floats, spot: SpotPrices) -> Prices:
        """`values` are those of the package's own terms, as [candidates, terms]."""

    def orders(self) -> list[Order]:
        return []

    def misfits(self, tariff: Any) -> Iterator[Fault]:
        """What keeps a trader's well-typed tariff from being evaluated."""
        return iter(())

    def _term(self, *keys: str, within: str, lift: int) -> Term:
        """Limited by its own entry in `retail.bounds`, or else by the field of `retail` named `within`."""
        path, own = (self.name, *keys), self.retail.bounds
        for key in path:
            own = own and dict(own).get(key)
        limits: Any = own or getattr(self.retail, within)
        least, most = (limits.min, limits.max) if limits else (nan, nan)
        steps = self.retail.steps
        step = (steps.price if lift else steps.ratio) if steps else None
        return Term(path, "bounds" if own else within, least, most, step, PRICE if lift else FRACTION, lift)


class Fixed(Package):
    name = "fixed"

    def terms(self) -> list[Term]:
        return [self._term("discount", within="discount", lift=-1)]

    def prices(self, values: Floats, spot: SpotPrices) -> Prices:
        return SteadyPrices((self.retail.catalog_price - values).repeat(len(self.retail.bands), axis=1))


class TimeOfUse(Package):
    name = "time_of_use"

    def terms(self) -> list[Term]:
        return [self._term("discounts", band, within="discount", lift=-1) for band in self._bands]

    def prices(self, values: Floats, spot: SpotPrices) -> Prices:
        return SteadyPrices((self.retail.catalog_price - values).take(self._term_of_period, axis=1))

    def orders(self) -> list[Order]:
        terms = dict(zip(self._bands, self.terms(), strict=True))
        dearest_first = [terms[band] for band in reversed(self.retail.band_order or ()) if band in terms]
        return [Order("band_order", dearest_first)] if dearest_first else []

    def misfits(self, tariff: TimeOfUseTariff) -> Iterator[Fault]:
        for band in tariff.discounts:
            if band not in self._bands:
                detail = f"is not one of the scenario's bands. {suggestion(band, self._bands)}"
                yield Fault(pointer=pointer("discounts", band), detail=detail)
        for band in self._bands:
            if band not in tariff.discounts:
                detail = f"is missing. Give a discount for the band {quoted(band)}."
                yield Fault(pointer=pointer("discounts", band), detail=detail)

    @cached_property
    def _bands(self) -> list[str]:
        return list(dict.fromkeys(self.retail.bands))

    @cached_property
    def _term_of_period(self) -> Indices:
        return np.array([self._bands.index(band) for band in self.retail.bands])


class Split(Package):
    name: ClassVar[PackageName] = "split"

    def terms(self) -> list[Term]:
        return [self._term("ratio", within="split_ratio", lift=0)]

    def prices(self, values: Floats, spot: SpotPrices) -> LinkedPrices:
        ratio = values[:, 0]
        return LinkedPrices((1 - ratio) * self.retail.catalog_price, ratio, spot.blended)


class Capped(Split):
    name = "capped"

    def terms(self) -> list[Term]:
        return [*super().terms(), self._price_limit("floor"), self._price_limit("cap")]

    def prices(self, values: Floats, spot: SpotPrices) -> LinkedPrices:
        return super().prices(values, spot).clipped(floor=values[:, 1], cap=values[:, 2])

    def orders(self) -> list[Order]:
        return [Order("floor_above_cap", self.terms()[1:])]

    def _price_limit(self, key: str) -> Term:
        term, catalog_price = self._term(key, within="discount", lift=1), self.retail.catalog_price
        if term.constraint == "bounds":
            return term
        return replace(term, least=catalog_price - term.most, most=catalog_price - term.least)


class Indexed(Package):
    name = "indexed"

    def terms(self) -> list[Term]:
        return [self._term("fee", within="fee", lift=1)]

    def prices(self, values: Floats, spot: SpotPrices) -> Prices:
        return LinkedPrices(values[:, 0], np.ones(len(values)), spot.intra)


PACKAGES: dict[PackageName, type[Package]] = {
    package.name: package for package in (Fixed, TimeOfUse, Split, Capped, Indexed)
}
