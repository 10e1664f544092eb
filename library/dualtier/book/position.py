"""Where a signed book stands: its profit, its bad case and its exposure, by month."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.book.calendar import month_of
from dualtier.book.consistency import check_book
from dualtier.book.ledger import Ledger, settled_days
from dualtier.book.outlook import MonthOutlook, Outlook
from dualtier.book.outlook_options import PositionOptions
from dualtier.book.position_schema import MonthSoFar, Position, PositionMonth
from dualtier.book.results import CoverOutcome, labels
from dualtier.book.schema import Book
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Days, Periods
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.settlement.loads import Loads


def position(
    book: Book | Mapping[str, Any],
    *,
    first_month: str | None = None,
    last_month: str | None = None,
    cover_until: str | None = None,
    paths: Mapping[str, Any] | None = None,
    load: Mapping[str, Any] | None = None,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Position:
    """Settle whole months on many paths of prices and load. By default, this month and the next.

    A run that is stopped gives the months that it has done. Raises `InvalidInput`.
    """
    book = check_book(book)
    options = PositionOptions.checked(
        book,
        first_month=first_month,
        last_month=last_month,
        cover_until=cover_until,
        paths=paths,
        load={} if load is None else load,
        seed=seed,
        time_limit_seconds=time_limit_seconds,
    )
    watch = Watch(options.time_limit_seconds, on_progress, cancelled)
    with threadpool_limits(1):  # or the number of threads would change the last digits
        outlook = Outlook(book, options)
        months = list(month_positions(outlook, watch, part=1))
        stopped = watch.cut_short(len(months), len(outlook.months), _("months"))
        return position_of(outlook, months, [*stopped, *outlook.warnings()])


@dataclass(frozen=True)
class MonthPosition(MonthOutlook):
    """With what no new trade can change."""

    passed_on: Periods  # the exposure that customers bear
    so_far: MonthSoFar | None

    def having_traded(self, outlook: Outlook, book: Book) -> "MonthPosition":
        purchases = Ledger(book, self.days, outlook.indices).purchases
        return replace(self, delivery=replace(self.delivery, purchases=purchases))


def month_positions(outlook: Outlook, watch: Watch, part: float) -> Iterator[MonthPosition]:
    """Until the watch says to stop. They are this `part` of the job."""
    book, settled = outlook.book, settled_days(outlook.book)
    for done, name in enumerate(outlook.months):
        watch.tell_fraction(part * done / len(outlook.months))
        if watch.stop_reason:
            return
        month, bills = outlook.month(name)
        passed_on = bills.gain_if_raised(*month.delivery.prices.raised(*_unknown_prices(book, month)))
        so_far = _so_far(Ledger(book, settled[name], outlook.indices)) if name in settled else None
        yield MonthPosition(month.days, month.delivery, month.forecast, passed_on, so_far)


def position_of(outlook: Outlook, months: Sequence[MonthPosition], warnings: list[Notice]) -> Position:
    book, risk = outlook.book, outlook.risk
    profit = sum((month.delivery.lines.profit for month in months), 0 * risk.probabilities)
    return Position(
        **labels(book),
        warnings=warnings,
        last_price=book.real_time_price.dates[-1].item(),
        last_reading=book.metered_days[-1].item() if len(book.metered_days) else None,
        confidence=risk.confidence,
        aversion=risk.aversion,
        objective=risk.of_profit(profit),
        expected_profit=profit.mean(),
        bad_case_profit=risk.bad_case(profit),
        profit_by_path=profit.tolist(),
        months=[_month(outlook, month) for month in months],
    )


def _month(outlook: Outlook, month: MonthPosition) -> PositionMonth:
    book, delivery, name = outlook.book, month.delivery, month_of(month.days[0])
    open_prices = delivery.spot.real_time[:, month.days >= book.first_open_day]
    return PositionMonth(
        month=name,
        **delivery.lines.means(),
        bad_case_profit=outlook.risk.bad_case(delivery.lines.profit + 0 * outlook.risk.probabilities),
        contracted=delivery.purchases.contracted.sum(),
        exposure=(delivery.cost_if_raised(*_unknown_prices(book, month)) - month.passed_on).tolist(),
        so_far=month.so_far,
        expected_price=open_prices.mean(axis=(0, 1)).tolist() if open_prices.size else None,
        price_is_assumed=outlook.price_is_assumed(name),
        cover=[CoverOutcome.of(test, is_charged=delivery.charges_cover) for test in delivery.cover],
        cover_is_charged=delivery.charges_cover,
    )


def _unknown_prices(book: Book, month: MonthOutlook) -> tuple[Days, Days]:
    """1 on the days whose real-time price comes from the paths, and on those whose day-ahead price does."""
    real_time = ~book.real_time_price.has(month.days)
    day_ahead = real_time & ~book.day_ahead_price.has(month.days)
    return np.asarray(real_time, dtype=float), np.asarray(day_ahead, dtype=float)


def _so_far(ledger: Ledger) -> MonthSoFar:
    prices = ledger.prices()
    lines = ledger.delivery(prices, ledger.bills(prices, Loads(ledger.readings))).lines.means()
    return MonthSoFar(days=len(ledger.days), energy=lines["energy"], profit=lines["profit"])
