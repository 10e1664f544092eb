"""The trades table: a row for each trade."""

import re
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from dualtier.book.trade_cells import HEADINGS, SIDES, days_text, hours_text, list_text, side_text
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY, PRICE
from dualtier.documents.findings import pointer
from dualtier.documents.messages import Language, _
from dualtier.documents.series import Series
from dualtier.files.book import deals
from dualtier.files.book.deals import Deals, Volume, Written, unused
from dualtier.files.book.delivery import MEASURES
from dualtier.files.records.table import Found, Row
from dualtier.files.tables.schema import PERIODS_A_DAY, ImportOptions, invalid
from dualtier.files.tables.times.period_headers import period_headers
from dualtier.files.tables.times.stamps import read_stamp, read_stamp_or_serial
from dualtier.files.tables.values.headers import words
from dualtier.files.workbooks.cells import is_spelt
from dualtier.files.workbooks.layout import IN_DETAIL, Column

_GROUP = "分组|组别|类别|(合同|合约|交易)?(类型|类别|品种)|group|category|type"
_SALE = re.compile(r"卖出|售出|出售|出让|转出|^卖$|\b(?:sell|sold|sale)\b")

# By the key of a trade as it is written.
COLUMNS = {
    "name": Column(HEADINGS["name"], width=26),
    "side": Column(HEADINGS["side"], "choice", choices=SIDES, width=11),
    "start": Column(HEADINGS["start"], "date", width=13),
    "end": Column(HEADINGS["end"], "date", width=13),
    "hours": Column(
        HEADINGS["hours"], help=_("Such as 18:00-22:00, or a band's name. All day if blank."), width=24
    ),
    "energy": Column(HEADINGS["energy"], "number", _("Give one of the three volumes."), ENERGY, width=14),
    "price": Column(HEADINGS["price"], "number", unit=PRICE, width=12),
    "group": Column(HEADINGS["group"], help=_("Gains are summed by group."), width=14),
    "day_weights": Column(
        HEADINGS["day_weights"], help=_("Such as “Workday”. Every day if blank."), width=18
    ),
    "daily_energy": Column(_("Daily volume"), "number", unit=ENERGY, width=14),
    "power": Column(_("Power (MW)"), "number", width=14),
}


def cells_of(name: str, trade: Mapping[str, Any], language: Language) -> dict[str, Any]:
    """Of a trade as it is written, by the keys of `COLUMNS`."""
    price = trade["price"]
    cells = {
        "name": name,
        "price": IN_DETAIL
        if isinstance(price, Series | dict)
        else list_text(price)
        if isinstance(price, list)
        else price,
        "group": trade.get("group"),
    }
    if trade.get("volume"):
        return cells | {"energy": IN_DETAIL}
    volumes = {key: trade[key] for key in MEASURES if trade.get(key) is not None}
    return cells | {
        "side": side_text(min(volumes.values()), language),
        **{key: date.fromisoformat(trade[key]) for key in ("start", "end")},
        "hours": trade.get("hours") or hours_text(trade.get("shape"), language),
        **{key: abs(volume) for key, volume in volumes.items()},
        "day_weights": days_text(trade.get("day_weights", {}), language) or None,
    }


class TradesTable(Deals):
    def __init__(self, found: Found, options: ImportOptions) -> None:
        super().__init__(found, options)
        self._group = self.column(_GROUP)
        self.labels.append(self._group)

    @property
    def holds_curves(self) -> bool:
        """A row for each date and period, or a column for each period."""
        stamps = (read_stamp(row.at(each)) for row in self.rows for each in (self.start, self.dates))
        if period_headers(self.headings) or any(each and 0 < (each.minute or 0) < 24 * 60 for each in stamps):
            return True
        by_date = self.start is None and all(
            read_stamp_or_serial(row.at(self.dates)) for row in self.rows[:3]
        )
        return by_date and len({self.hours_of(row) for row in self.rows}) >= min(PERIODS_A_DAY)

    def read(self, taken: Collection[str] = ()) -> Written:
        """`taken` are the ids of other tables' trades."""
        price = self.price_column(
            [each for each in self.other_columns if deals.names_price(self.headings[each])]
        )
        volumes = self.volume_columns(
            [each for each in self.other_columns if deals.names_volume(self.headings[each])]
        )
        if not (price and volumes):
            raise no_trades_table()
        written, ids = Written(notices=[*self.notices()]), set(taken)
        with self.noting_faults() as note:
            for row in self.deals():
                try:
                    self._refuse_a_total(row)
                    if any(is_spelt(row.at(each.column), IN_DETAIL) for each in volumes):
                        key, trade = unused(self.label(row, self.name), ids), {}
                    else:
                        key = self.key(row, trade := self.delivery(row), ids)
                        trade |= self._signed(row, self.volumes(row, volumes, trade), volumes)
                    if not is_spelt(row.at(price.index), IN_DETAIL):
                        trade["price"] = self.prices_of(row, price)
                except InvalidInput as error:
                    note(error)
                    continue
                ids.add(key)
                written.items[key] = trade | (
                    {"group": group} if (group := self.label(row, self._group)) else {}
                )
                places = self.places(row) | {"/price": row.place(price.index)}
                written.places |= {pointer(key) + part: place for part, place in places.items()}
        return written

    def _refuse_a_total(self, row: Row) -> None:
        """One with no days is passed over. One with days would count its trades twice."""
        if not self.is_verbatim and re.search(r"[合总小]计$|^(sub ?)?total$", words(row.text(self.name))):
            raise row.invalid(self.name, _("It is named as a total. Remove the row, or rename the trade."))

    def _is_sale_elsewhere(self, row: Row, columns: list[Volume]) -> bool:
        """With no column of sides, a volume's heading or a cell such as 交易类型 may say so."""
        for column in (each for each in range(len(self.headings)) if _SALE.search(words(row.text(each)))):
            if not _SALE.fullmatch(words(row.text(column))):
                detail = _(
                    "{text} speaks of a sale, but the volume is positive. Give the side in a column 方向.",
                    text=quoted(row.text(column)),
                )
                raise row.invalid(column, detail)
            return True
        return any(
            _SALE.search(words(self.headings[each.column])) for each in columns if row.at(each.column) != ""
        )

    def _signed(self, row: Row, volumes: dict[str, float], columns: list[Volume]) -> dict[str, float]:
        if not volumes:
            raise row.invalid(columns[0].column, _("The volume is missing."))
        is_sale, is_negative = self.is_sale(row), min(volumes.values()) < 0
        if self.side is None and not is_negative:
            is_sale = self._is_sale_elsewhere(row, columns)
        if is_sale is None and self.side is not None and not is_negative:
            raise row.invalid(self.side, _("The side is missing. Give 买入 (buy) or 卖出 (sell)."))
        if is_sale is False and is_negative:
            raise row.invalid(
                self.side, _("It is a purchase, but its volume is negative. Correct one of the two.")
            )
        return {key: -abs(volume) if is_sale or is_negative else volume for key, volume in volumes.items()}


def no_trades_table() -> InvalidInput:
    detail = _(
        "No row has the headings of a trades table. It needs a start and an end or a month, a volume and a "
        "price, as in: 名称, 方向, 月份, 时段, 总电量(MWh), 电价(元/MWh)."
    )
    return invalid("file", detail)
