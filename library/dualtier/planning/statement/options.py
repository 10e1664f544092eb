"""What a settlement is told besides the scenario: the accounts, and what was bought at which prices."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, TypeVar

import numpy as np
from pydantic import Discriminator, Tag

from dualtier.documents.fields import (
    AS_LIST,
    AS_NUMBER,
    ENERGY,
    FRACTION,
    PRICE,
    Document,
    Name,
    NonEmpty,
    NonNegative,
    Number,
    OneOrSeries,
    OneOrTable,
    Share,
    about,
)
from dualtier.documents.findings import Fault, first_faults, pointer
from dualtier.documents.messages import _, some_of
from dualtier.planning.search.options import SearchOptions
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.menu import Menu
from dualtier.scenario.meters import Readings, reading_faults, repeated_names
from dualtier.scenario.packages import PACKAGES, PackageName, Tariffs
from dualtier.scenario.schema import Retail, Scenario

PRICES = ("real_time_price", "day_ahead_price", "reference_price")


def _one_day_or_many(value: object) -> str:
    lists = (list, tuple, np.ndarray)
    return AS_LIST if isinstance(value, lists) and len(value) and isinstance(value[0], lists) else AS_NUMBER


_Item = TypeVar("_Item")
_OneSeriesOrTable = Annotated[
    Annotated[OneOrSeries[_Item], Tag(AS_NUMBER)] | Annotated[list[list[_Item]], Tag(AS_LIST)],
    Discriminator(_one_day_or_many),
]


class Account(Document):
    """One customer: its meter, and the package that it signed."""

    name: Annotated[Name, about("Unique among the accounts.")]
    load: Annotated[
        Readings, about("Metered on the scenario's dates, [days][periods]. 0 before it joins.", ENERGY)
    ]
    tariffs: Annotated[Tariffs, about("Those of exactly one package, which need not be on the menu.")]

    @property
    def package(self) -> PackageName:
        return next(name for name in PACKAGES if getattr(self.tariffs, name))


class SettledContract(Document):
    """A contract that was delivered on the days that are settled."""

    name: Annotated[Name, about("Unique among the contracts.")]
    volume: Annotated[
        _OneSeriesOrTable[Number],
        about("In each period: one number, [periods] or [days][periods]. A sale is negative.", ENERGY),
    ]
    price: Annotated[_OneSeriesOrTable[Number], about("One number, [periods] or [days][periods].", PRICE)]


def _spot_price(what: str) -> object:
    return about(f"{what}, [days][periods]. The scenario's `intra_spot_price` if absent.", PRICE)


class SettleOptions(SearchOptions):
    """The options of a `settle` job. The seed changes nothing."""

    bulky = frozenset({"accounts", *PRICES, "declared", "contracts"})

    accounts: Annotated[NonEmpty[Account], about("The customers to bill.")]
    real_time_price: Annotated[list[list[Number]] | None, _spot_price("The real-time price")] = None
    day_ahead_price: Annotated[list[list[Number]] | None, _spot_price("The day-ahead price")] = None
    reference_price: Annotated[list[list[Number]] | None, _spot_price("What contracts settle against")] = None
    declared: Annotated[
        OneOrTable[NonNegative] | None,
        about("What was bought day-ahead: one number, or [days][periods]. Nothing if absent.", ENERGY),
    ] = None
    declaration_band: Annotated[
        Share | None,
        about("A gain from declaring more than this above or below the metered load is recovered.", FRACTION),
    ] = None
    contracts: Annotated[
        list[SettledContract] | None, about("The contracts delivered. The scenario's held ones if absent.")
    ] = None

    @classmethod
    def document_faults(cls, scenario: Scenario) -> Iterator[Fault]:
        if not scenario.market.dates:
            detail = _(
                "is missing, but each calendar month is settled apart. Give the date of each price day."
            )
            yield Fault(pointer="/market/dates", detail=detail)
        elif twice := [day for day, count in Counter(scenario.market.dates).items() if count > 1]:
            detail = _("holds {dates} twice, which would be billed twice. Keep one.", dates=some_of(twice))
            yield Fault(pointer="/market/dates", detail=detail)

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        market = scenario.market
        yield from repeated_names("/accounts", self.accounts)
        yield from reading_faults(
            {f"/accounts/{index}/load": each.load for index, each in enumerate(self.accounts)}, market
        )
        yield from first_faults(
            fault.under(f"/accounts/{index}/tariffs")
            for index, account in enumerate(self.accounts)
            for fault in signed_tariff_faults(account.tariffs, scenario.retail)
        )
        yield from repeated_names("/contracts", self.contracts or [])
        for field in (*PRICES, "declared"):
            yield from reading_faults({f"/{field}": getattr(self, field)}, market)
        for index, contract in enumerate(self.contracts or []):
            for field in ("volume", "price"):
                place, values = f"/contracts/{index}/{field}", getattr(contract, field)
                if _one_day_or_many(values) == AS_LIST:
                    yield from reading_faults({place: values}, market)
                else:
                    holds: Literal["energy", "other"] = "energy" if field == "volume" else "other"
                    yield from one_per_period(place, values, market.periods, holds)
        if self.declaration_band is not None and self.declared is None:
            detail = _("needs the energy that was declared day-ahead. Give that too, or leave this out.")
            yield Fault(pointer="/declaration_band", detail=detail)


def menu_of(package: PackageName, retail: Retail) -> Menu:
    """That package alone. A signed contract is billed as it stands, whatever the rules of today's menu."""
    return Menu(retail.model_copy(update={"packages": [package], "band_order": None}))


def signed_tariff_faults(tariffs: Tariffs, retail: Retail) -> Iterator[Fault]:
    given = [name for name in PACKAGES if getattr(tariffs, name)]
    if len(given) != 1:
        detail = _("holds {count} packages. Give the tariffs of exactly one.", count=len(given))
        yield Fault(pointer="", detail=detail)
        return
    [name] = given
    if faults := list(PACKAGES[name](retail).faults(getattr(tariffs, name))):
        yield from (fault.under(pointer(name)) for fault in faults)
        return
    menu = menu_of(name, retail)
    values = {term.path: value for term, value in zip(menu.terms, menu.row(tariffs), strict=True)}
    for order in menu.orders:
        for lower, upper in pairwise(order.terms):
            if values[lower.path] > values[upper.path]:
                detail = _(
                    "{lower} ({low:g}) is above {upper} ({high:g}). Swap or correct them.",
                    lower=lower.title,
                    low=values[lower.path],
                    upper=upper.title,
                    high=values[upper.path],
                )
                yield Fault(pointer=pointer(*lower.path), detail=detail)
