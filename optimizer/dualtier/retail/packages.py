"""The retail packages. All that is particular to one is here: its tariffs, their limits and its prices."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from dualtier.documents.fields import FRACTION, PRICE, Document, Number, Share, about
from dualtier.documents.wording import quoted, suggestion
from dualtier.findings import Fault, pointer
from dualtier.retail.prices import LinkedPrices, Prices, SteadyPrices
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
class Term:
    """One number in a package's tariffs."""

    path: tuple[str, ...]  # where it stands in `Tariffs`; the first key is the package
    constraint: str  # the field of `retail` that limits it
    low: float
    high: float
    unit: str

    @property
    def label(self) -> str:
        return ".".join(self.path)


@dataclass(frozen=True)
class Package(ABC):
    """Methods take the values of the package's own terms, as [candidates, terms]."""

    name: ClassVar[PackageName]
    ranges: ClassVar[tuple[str, ...]]  # the fields of `retail` that must be given for it
    ordered: ClassVar[tuple[int, int] | None] = None  # two terms, of which the first may not pass the second

    retail: "Retail"
    intra_price: Floats  # [periods, days]
    blended_price: Floats

    @abstractmethod
    def terms(self) -> list[Term]: ...

    @abstractmethod
    def prices(self, values: Floats) -> Prices: ...

    @classmethod
    def misfits(cls, tariff: Any, retail: "Retail") -> Iterator[Fault]:
        """What keeps a trader's well-typed tariff from being evaluated."""
        return iter(())

    def _term(self, *path: str, within: str, unit: str = PRICE) -> Term:
        limits = getattr(self.retail, within)
        return Term((self.name, *path), within, limits.min, limits.max, unit)


class Fixed(Package):
    name = "fixed"
    ranges = ("discount",)

    def terms(self) -> list[Term]:
        return [self._term("discount", within="discount")]

    def prices(self, values: Floats) -> Prices:
        return SteadyPrices((self.retail.catalog_price - values).repeat(len(self.retail.bands), axis=1))


class TimeOfUse(Package):
    name = "time_of_use"
    ranges = ("discount",)

    def terms(self) -> list[Term]:
        return [self._term("discounts", band, within="discount") for band in dict.fromkeys(self.retail.bands)]

    def prices(self, values: Floats) -> Prices:
        return SteadyPrices((self.retail.catalog_price - values).take(self._term_of_period, axis=1))

    @cached_property
    def _term_of_period(self) -> Indices:
        terms = {band: index for index, band in enumerate(dict.fromkeys(self.retail.bands))}
        return np.array([terms[band] for band in self.retail.bands])

    @classmethod
    def misfits(cls, tariff: TimeOfUseTariff, retail: "Retail") -> Iterator[Fault]:
        bands = dict.fromkeys(retail.bands)
        for band in tariff.discounts:
            if band not in bands:
                detail = f"is not one of the scenario's bands. {suggestion(band, bands)}"
                yield Fault(pointer=pointer("discounts", band), detail=detail)
        for band in bands:
            if band not in tariff.discounts:
                detail = f"is missing. Give a discount for the band {quoted(band)}."
                yield Fault(pointer=pointer("discounts", band), detail=detail)


class Split(Package):
    name: ClassVar[PackageName] = "split"
    ranges: ClassVar[tuple[str, ...]] = ("split_ratio",)

    def terms(self) -> list[Term]:
        return [self._term("ratio", within="split_ratio", unit=FRACTION)]

    def prices(self, values: Floats) -> Prices:
        return self._blend(values[:, 0])

    def _blend(self, ratio: Floats) -> LinkedPrices:
        return LinkedPrices((1 - ratio) * self.retail.catalog_price, ratio, self.blended_price)


class Capped(Split):
    name = "capped"
    ranges = ("split_ratio", "discount")
    ordered = (1, 2)

    def terms(self) -> list[Term]:
        discount, catalog_price = self._term(within="discount"), self.retail.catalog_price
        low, high = catalog_price - discount.high, catalog_price - discount.low
        collar = [Term((self.name, limit), "discount", low, high, PRICE) for limit in ("floor", "cap")]
        return super().terms() + collar

    def prices(self, values: Floats) -> Prices:
        ratio, floor, cap = values.T
        return self._blend(ratio).clipped(floor, cap)


class Indexed(Package):
    name = "indexed"
    ranges = ("fee",)

    def terms(self) -> list[Term]:
        return [self._term("fee", within="fee")]

    def prices(self, values: Floats) -> Prices:
        return LinkedPrices(values[:, 0], np.ones(len(values)), self.intra_price)


PACKAGES: dict[PackageName, type[Package]] = {
    package.name: package for package in (Fixed, TimeOfUse, Split, Capped, Indexed)
}
