"""Settle the months that a book has prices and readings for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np

from dualtier.book.calendar import days_of_months, month_of, months_between
from dualtier.book.consistency import check_book
from dualtier.book.gaps import gap_warnings, unsettled_months
from dualtier.book.ledger import IndexFigures, Ledger, settled_days
from dualtier.book.results import CoverOutcome, labels
from dualtier.book.schema import Book
from dualtier.book.statement_schema import (
    Bill,
    BookAccount,
    BookMonth,
    BookStatement,
    SettledDay,
    SettledGroup,
    SettledTrade,
)
from dualtier.book.warnings import book_warnings
from dualtier.documents.fields import YearMonth, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.optimization.options import JobOptions
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.settlement.bills import Bills
from dualtier.settlement.delivery import Delivery
from dualtier.settlement.loads import Loads
from dualtier.settlement.statement import account_lines
from dualtier.settlement.wholesale import contract_difference


class BookSettleOptions(JobOptions):
    """The options of a `book.settle` job. The seed changes nothing."""

    first_month: Annotated[YearMonth | None, about("The first that can be settled, if absent.")] = None
    last_month: Annotated[YearMonth | None, about("The last that can be settled, if absent.")] = None

    def faults(self, book: Book) -> Iterator[Fault]:
        months = settled_days(book)
        if not months:
            detail = _(
                "No day has both a real-time price and a reading of a customer who is served then. Check the "
                "dates of the prices, the meters and the terms."
            )
            yield Fault(pointer="", detail=detail)
        elif not any(map(self.includes, months)):
            detail = _(
                "leaves nothing to settle. The book has prices and readings from {first} to {last}.",
                first=min(months),
                last=max(months),
            )
            yield Fault(pointer="/first_month" if self.first_month else "/last_month", detail=detail)

    def includes(self, month: str) -> bool:
        return (self.first_month or month) <= month <= (self.last_month or month)


def settle(
    book: Book | Mapping[str, Any],
    *,
    first_month: str | None = None,
    last_month: str | None = None,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> BookStatement:
    """Settle each calendar month, on the days that have a real-time price and a served customer's reading.

    Months are written as 2026-05. Raises `InvalidInput`.
    """
    book = check_book(book)
    options = BookSettleOptions.checked(
        book, first_month=first_month, last_month=last_month, time_limit_seconds=time_limit_seconds
    )
    watch, indices = Watch(options.time_limit_seconds, on_progress, cancelled), IndexFigures(book)
    wanted = {month: days for month, days in settled_days(book).items() if options.includes(month)}
    months: list[BookMonth] = []
    gaps: list[Notice] = []
    for days in wanted.values():
        watch.tell_fraction(len(months) / len(wanted))
        if watch.stop_reason:
            break
        ledger = Ledger(book, days, indices)
        prices = ledger.prices()
        bills = ledger.bills(prices, Loads(ledger.readings))
        delivery = ledger.delivery(prices, bills)
        months.append(_month(ledger, delivery, bills))
        gaps += gap_warnings(ledger, delivery)
    priced = months_between(
        first_month or month_of(book.real_time_price.dates[0]),
        last_month or month_of(book.first_open_day - 1),
    )
    listed = {account.name for month in months for account in month.accounts}
    return BookStatement(
        **labels(book),
        warnings=[
            *watch.cut_short(len(months), len(wanted), _("months")),
            *gaps,
            *unsettled_months(book, [month for month in priced if month not in wanted]),
            *indices.warnings(),
            *book_warnings(book, np.concatenate([*wanted.values()])),
        ],
        provisional=any(month.provisional for month in months),
        months=months,
        customer_names={
            key: each.name for key, each in book.customers.items() if each.name and key in listed
        },
    )


def _month(ledger: Ledger, delivery: Delivery, bills: Bills) -> BookMonth:
    trades = list(_trades(ledger, delivery))
    by_group = defaultdict(list)
    for trade in trades:
        by_group[trade.group].append(trade)
    by_day = zip(
        ledger.days.tolist(),
        delivery.load[0].sum(axis=1),
        delivery.profit_by_day(bills.by_day()),
        strict=True,
    )
    return BookMonth.model_validate(
        {
            "month": ledger.month,
            "days": len(ledger.days),
            **delivery.lines.means(),
            "accounts": _accounts(ledger, delivery, bills),
            "provisional": len(ledger.days) < len(days_of_months(ledger.month)) or ledger.unmetered.any(),
            "contracted": ledger.purchases.contracted.sum(),
            "bought_day_ahead": ledger.purchases.bought_day_ahead(delivery.load).sum(),
            "cover": [CoverOutcome.of(test) for test in delivery.cover],
            "by_day": [SettledDay(date=day, energy=energy, profit=profit) for day, energy, profit in by_day],
            "trades": trades,
            "groups": [
                SettledGroup(
                    group=group, energy=sum(each.energy for each in own), gain=sum(each.gain for each in own)
                )
                for group, own in by_group.items()
            ],
        }
    )


def _accounts(ledger: Ledger, delivery: Delivery, billed: Bills) -> list[BookAccount]:
    bills = defaultdict(list)
    for row, service in enumerate(ledger.services):
        start, end = ledger.days[service.days][[0, -1]].tolist()
        bills[service.customer].append(
            Bill(
                package=service.terms.package,
                start=start,
                end=end,
                days_missing=int(ledger.unmetered[row].sum()),
                energy=billed.energy[0, row],
                before_cap=billed.before_cap[0, row],
                amount=billed.amount[0, row],
            )
        )
    owners = np.repeat(np.arange(len(bills)), [len(own) for own in bills.values()])
    return [
        BookAccount(name=key, bills=sorted(own, key=lambda bill: bill.start), **lines)
        for (key, own), lines in zip(bills.items(), account_lines(delivery, billed, owners), strict=True)
    ]


def _trades(ledger: Ledger, delivery: Delivery) -> Iterator[SettledTrade]:
    for key, volume, cost in ledger.trades():
        energy = volume.sum()
        yield SettledTrade(
            id=key,
            group=ledger.book.trades[key].group,
            energy=energy,
            price=cost.sum() / energy if abs(energy) > 1e-9 * np.abs(volume).sum() else None,
            gain=-contract_difference(volume, cost, delivery.spot.reference).sum(),
        )
