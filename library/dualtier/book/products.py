"""The offers as arrays: what one MWh of each delivers, and is worth on each path."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import inf

import numpy as np

from dualtier.book.offers import Offer
from dualtier.book.outlook import MonthOutlook
from dualtier.book.schema import Book
from dualtier.documents.shapes import DaysByPeriods, Floats, Indices


class Products:
    """A side is the buying or the selling of one offer. Volumes are by offer, and negative for a sale."""

    def __init__(
        self, offers: Mapping[str, Offer], book: Book, months: Sequence[MonthOutlook], paths: int
    ) -> None:
        self.names, self.offers = list(offers), list(offers.values())
        self.is_open = [month.days >= book.first_open_day for month in months]
        # By month, [offers, days, periods].
        self.profiles = [
            np.reshape(
                [each.one_mwh(month.days, book.day_types, book.periods) for each in self.offers],
                (-1, *month.forecast.shape),
            )
            for month in months
        ]
        self.month_shares: Floats = np.array([profile.sum(axis=(1, 2)) for profile in self.profiles])
        self.spot_value: Floats = np.zeros((len(months), paths, len(offers)))  # at the reference price
        for value, month, profile in zip(self.spot_value, months, self.profiles, strict=True):
            value[:] = np.tensordot(month.delivery.spot.reference, profile, axes=((1, 2), (1, 2)))
        sides = [
            (index, sign, price, inf if most is None else most)
            for index, each in enumerate(self.offers)
            for sign, price, most in ((1, each.buy_price, each.max_buy), (-1, each.sell_price, each.max_sell))
            if price is not None
        ]
        offer, self.sign, self.price, self.most = np.reshape(sides, (-1, 4)).T
        self.offer_of_side: Indices = offer.astype(np.intp)
        self.volume_by_side: Floats = (
            np.arange(len(offers))[:, None] == offer
        ) * self.sign  # [offers, sides]

    @property
    def expected_price(self) -> Floats:
        """By offer: the price at which it is fair."""
        return np.asarray(self.spot_value.sum(axis=0).mean(axis=0))

    def sides_of(self, volumes: Floats) -> Floats:
        return np.maximum(volumes @ self.volume_by_side, 0)

    def load_covered(self, loads: Sequence[DaysByPeriods]) -> Floats:
        """By side: how much of a load, by month, falls in the periods that it delivers in."""
        by_month = (
            np.tensordot(profile > 0, np.abs(load))
            for profile, load in zip(self.profiles, loads, strict=True)
        )
        return np.asarray(sum(by_month))[self.offer_of_side]

    def costs(self, sides: Floats) -> Floats:
        """By offer."""
        return np.asarray(self.volume_by_side @ (self.price * sides))

    @cached_property
    def cells(self) -> tuple[Floats, Indices, Floats]:
        """Each period of each day holds one of a few mixes of offers: those, and each cell's mix and size."""
        cells = np.concatenate([profile.reshape(len(profile), -1).T for profile in self.profiles])
        size = cells.max(axis=1)
        mixes = cells / np.where(size, size, 1)[:, None]
        numbers: dict[bytes, int] = {}
        mix = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in mixes.round(12)])
        return mixes[np.unique(mix, return_index=True)[1]], mix, size
