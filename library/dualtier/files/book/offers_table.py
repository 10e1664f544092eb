"""The offers table: a row for each product that can be bought or sold."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from dualtier.book.calendar import month_of
from dualtier.book.offers import Offer, offer_faults
from dualtier.book.schema import Book
from dualtier.book.served_load import horizon_faults
from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.fields import Document, Name
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, located, some_of
from dualtier.documents.validation import check_types
from dualtier.files.book import deals
from dualtier.files.book.deals import Deals, unused
from dualtier.files.book.delivery import total_energy
from dualtier.files.book.words_to_numbers import profile_of
from dualtier.files.records.headings import spelling
from dualtier.files.records.table import Found, NumberColumn, Row, found_in
from dualtier.files.tables.contracts.layout import side_in
from dualtier.files.tables.formats.sheets import read_sheets
from dualtier.files.tables.schema import DAY, LOCAL_LIMITS, ImportOptions, Limits, invalid
from dualtier.files.tables.times.period_headers import period_headers
from dualtier.files.tables.values.headers import words

_SIDES = ("buy", "sell")
_HOURLY = re.compile("逐小?时|每个?小时|分小时|24个?(时段|点|段)|hourly|(each|every|by)hour")
_KIND = "项目|类型|数据项|item|kind|type"
# The market's ask is the price at which we can buy.
_OF_THE_MARKET = {"buy": r"卖[一1方]|\bask\b", "sell": r"买[一1方]|\bbid\b"}

_Price = tuple[float, int]  # and its column


class _Named(Document):
    name: Name


def read_offers(
    raw: bytes, book: Book, options: ImportOptions | None = None, limits: Limits = LOCAL_LIMITS
) -> tuple[dict[str, dict[str, Any]], list[Notice]]:
    """As `hedge` takes them. Raises `InvalidInput`, pointing at `/file` or at the option that mends it."""
    options = options or ImportOptions()
    if not (found := found_in(read_sheets(raw, options, limits), options.sheet, deals.are_deal_headings)):
        raise _no_offers_table()
    table = _OffersTable(found, options, book)
    offers, warnings = table.read(), [*table.notices()]
    if table.unpriced:
        message = _("Left out, as they have no price: {rows}.", rows=some_of(table.unpriced))
        warnings.append(Notice(code="offers_unpriced", message=message))
    return offers, warnings


def _no_offers_table() -> InvalidInput:
    detail = _(
        "No row has the headings of an offers table. It needs a start and an end or a month, and a buying or "
        "a selling price, as in: 名称, 月份, 时段, 买入价(元/MWh), 卖出价(元/MWh)."
    )
    return invalid("file", detail)


def _side_in(text: str) -> str | None:
    return next(
        (side for side, each in _OF_THE_MARKET.items() if re.search(each, words(text))), side_in(text)
    )


class _OffersTable(Deals):
    def __init__(self, found: Found, options: ImportOptions, book: Book) -> None:
        super().__init__(found, options)
        self._book = book
        self.unpriced: list[str] = []  # the places of such rows
        # Prices in a column for each hour, by the side that their headings name.
        self._blocks = {
            _side_in(series): self._block(day.minutes)
            for series, day in period_headers(self.headings).items()
        }
        self.side = self.column(_KIND) if self.side is None and self._blocks else self.side
        self._prices, self._volumes = {}, {}
        for side in (*_SIDES, None):
            own = {
                each: self.headings[each]
                for each in self.other_columns
                if _side_in(self.headings[each]) == side
            }
            self._volumes[side] = self.volume_columns([each for each in own if deals.names_volume(own[each])])
            priced = [
                each for each in own if each not in self.used and (side or deals.names_price(own[each]))
            ]
            self._prices[side] = self.price_column(priced)
        if not self.prices:
            raise _no_offers_table()

    def read(self) -> dict[str, dict[str, Any]]:
        offers: dict[str, dict[str, Any]] = {}
        keys: dict[str, str] = {}  # by product, since its two sides may have a row each
        with self.noting_faults() as note:
            for row in self.deals():
                try:
                    for name, delivery, prices in self._products(row):
                        key = keys.get(product := repr((self.label(row, self.name), delivery)))
                        if key is None or any(f"{side}_price" in offers[key] for side in prices):
                            key = keys[product] = unused(name, offers)
                        offers.setdefault(key, {})
                        offers[key] = self._offer(row, key, offers[key], delivery, prices)
                except InvalidInput as error:
                    note(error)
        if not offers:
            raise invalid("file", _("It has no offer with a price."))
        return offers

    def _block(self, minutes: dict[int, int]) -> dict[str, NumberColumn]:
        """Its columns, by their hours. They are in the order of the day, whichever end labels them."""
        step = DAY // len(minutes)
        self.prices += (columns := [*map(self.number_column, minutes)])
        return {
            f"{clock_time(n * step)}-{clock_time((n + 1) * step)}": each for n, each in enumerate(columns)
        }

    def _products(self, row: Row) -> Iterator[tuple[str, dict[str, Any], dict[str, _Price]]]:
        """The name, delivery and prices by side of each that the row gives."""
        delivery, by_hours = self.delivery(row), dict[str, dict[str, _Price]]()
        hours = delivery.pop("hours", "")
        each_hour = [f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)]
        for side, block in self._blocks.items():
            for own, column in ((own, each) for own, each in block.items() if row.at(each.index) != ""):
                by_hours.setdefault(own, {})[side or self._side(row)] = (
                    self.prices_of(row, column),
                    column.index,
                )
        for side, single in self._prices.items():
            if not single or row.at(single.index) == "":
                continue
            price, is_hourly = self.prices_of(row, single), _HOURLY.fullmatch(spelling(hours))
            if isinstance(price, list) and not (is_hourly and len(price) == len(each_hour)):
                detail = _("Give one price, or else 24 with “hourly” (逐时) as the hours.")
                raise row.invalid(single.index, detail)
            for index, own in enumerate(each_hour if is_hourly else [hours]):
                by_hours.setdefault(own, {})[side or self._side(row)] = (
                    price[index] if isinstance(price, list) else price,
                    single.index,
                )
        if not by_hours:
            self.unpriced.append(row.place())
        for own, prices in by_hours.items():
            name = self.key(row, delivery | {"hours": own} if own == hours else delivery, ())
            yield name if own == hours else f"{name} {own}", delivery | {"hours": own}, prices

    def _side(self, row: Row) -> str:
        if deals.names_volume(text := row.text(self.side)) or not (side := _side_in(text)):
            detail = _(
                "Nothing says whether this price is to buy or to sell at. Head its column "
                "买入价 (buying price) "
                "or 卖出价 (selling price), or give the side in a column 方向."
            )
            raise row.invalid(self.side, detail)
        return side

    def _offer(
        self,
        row: Row,
        key: str,
        other_side: dict[str, Any],
        delivery: dict[str, Any],
        prices: dict[str, _Price],
    ) -> dict[str, Any]:
        """Checked as a hedge checks it, while its cells are known."""
        places = self.places(row) | {"/name": row.place(self.name)}
        try:
            offer, profile = profile_of(delivery, self._book)
            for side, (price, column) in prices.items():
                offer[f"{side}_price"], places[f"/{side}_price"] = price, row.place(column)
                volumes = self._volumes[side] or self._volumes[None]
                if most := self.volumes(row, volumes, delivery):
                    offer[f"max_{side}"] = abs(total_energy(most, profile, self._book))
                    places[f"/max_{side}"] = row.place(volumes[0].column)
            check_types(_Named, {"name": key})
            checked = check_types(Offer, offer := other_side | offer)
            refuse(horizon_faults("/end", np.datetime64(checked.end), self._book))
            refuse(offer_faults("", checked, self._book, [month_of(checked.start), month_of(checked.end)]))
        except InvalidInput as error:
            if (place := places.get((fault := error.faults[0]).pointer)) is None:
                raise
            raise invalid("file", located(place, fault.detail)) from None
        except ValueError as error:
            raise row.invalid(None, error.args[0]) from None
        return offer
