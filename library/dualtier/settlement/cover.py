"""Rules on cover (中长期缺额、超额回收): the gain from too few contracts, or too many, is recovered."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from dualtier.documents.fields import FRACTION, PRICE, PURE, Document, NonNegative, ShareUpToTwo, about
from dualtier.documents.shapes import DaysByPeriods, Floats, Indices
from dualtier.settlement.formulas import AnyFormula, Formula, MonthPrices
from dualtier.settlement.lines import Amount


@dataclass(frozen=True)
class CoverLimit(ABC):
    """One end of the band."""

    name: ClassVar[str]
    direction: ClassVar[int]  # by how much one more MWh of contracts lowers the gap

    share: float
    multiple: float
    factor: float = 1

    @abstractmethod
    def gap(self, load: Amount, contracted: Amount) -> Amount:
        """MWh beyond the limit; negative inside it."""

    @abstractmethod
    def charge(self, contract_price: Amount, spot_price: Amount) -> Amount:
        """On each MWh of the gap."""

    def recovery(
        self, load: Amount, contracted: Amount, contract_price: Amount, spot_price: Amount
    ) -> Amount:
        return np.maximum(self.gap(load, contracted), 0) * self.charge(contract_price, spot_price)


class LeastCover(CoverLimit):
    name, direction = "short", 1

    def gap(self, load: Amount, contracted: Amount) -> Amount:
        return self.share * load - contracted

    def charge(self, contract_price: Amount, spot_price: Amount) -> Amount:
        return self.multiple * np.maximum(contract_price * self.factor - spot_price, 0)


class MostCover(CoverLimit):
    name, direction = "long", -1

    def gap(self, load: Amount, contracted: Amount) -> Amount:
        return contracted - self.share * load

    def charge(self, contract_price: Amount, spot_price: Amount) -> Amount:
        return self.multiple * np.maximum(spot_price - contract_price * self.factor, 0)


def cover_limits(
    least: float, most: float | None, multiple: float, short_factor: float = 1, long_factor: float = 1
) -> list[CoverLimit]:
    upper = [] if most is None else [MostCover(most, multiple, long_factor)]
    return [LeastCover(least, multiple, short_factor), *upper]


class CoverRule(Document):
    """A band for contracts as a share of load, which is tested in each window of a month."""

    contract_price: Annotated[AnyFormula, about("The market's contract price.", PRICE)]
    spot_price: Annotated[AnyFormula, about("The spot price that it is set against.", PRICE)] = Formula(
        follows={"real_time_by_period": 1}
    )
    min: Annotated[ShareUpToTwo, about("The least cover that is free of recovery.", FRACTION)] = 0
    max: Annotated[ShareUpToTwo | None, about("The most. No limit if absent.", FRACTION)] = None
    multiple: Annotated[NonNegative, about("This many times the gain is recovered.", PURE)] = 1
    short_factor: Annotated[NonNegative, about("Scales the contract price under too little cover.", PURE)] = 1
    long_factor: Annotated[NonNegative, about("Scales the contract price under too much cover.", PURE)] = 1
    over: Annotated[
        Literal["month", "ten_days", "day"],
        about("The window. `ten_days` is the 1st to 10th, the 11th to 20th, and the rest."),
    ] = "month"
    by_period: Annotated[bool, Field(strict=True), about("Whether each period is tested apart.")] = False

    def limits(self) -> list[CoverLimit]:
        return cover_limits(self.min, self.max, self.multiple, self.short_factor, self.long_factor)


@dataclass(frozen=True)
class CoverTest:
    """One rule in one month. Its cells are [windows, periods or 1], after any axis of paths."""

    rule: CoverRule
    days_of_month: Indices  # from 1, rising
    prices: MonthPrices
    load_by_day: Floats  # [paths, days, periods]
    contracted_by_day: DaysByPeriods

    @cached_property
    def window_starts(self) -> Indices:
        days = self.days_of_month
        window = {"month": 0 * days, "ten_days": np.minimum((days - 1) // 10, 2), "day": days}[self.rule.over]
        return np.unique(window, return_index=True)[1]

    def sums(self, values: Floats) -> Floats:
        """[..., days, periods] → [..., cells]."""
        if not self.rule.by_period:
            values = values.sum(axis=-1, keepdims=True)
        return values if self.rule.over == "day" else np.add.reduceat(values, self.window_starts, axis=-2)

    @cached_property
    def load(self) -> Floats:
        return np.maximum(self.sums(self.load_by_day), 0)

    @cached_property
    def contracted(self) -> Floats:
        return self.sums(self.contracted_by_day)

    @cached_property
    def mean_prices(self) -> tuple[Floats, Floats]:
        """Of contracts, and of spot."""
        every = np.ones_like(self.contracted_by_day)
        contract, spot = (self.prices[each] for each in (self.rule.contract_price, self.rule.spot_price))
        return self.sums(contract * every) / self.sums(every), self.sums(spot * every) / self.sums(every)

    @cached_property
    def recovery(self) -> Floats:
        """[paths]."""
        by_limit = (
            each.recovery(self.load, self.contracted, *self.mean_prices) for each in self.rule.limits()
        )
        return np.asarray(sum(cells.sum(axis=(1, 2)) for cells in by_limit))
