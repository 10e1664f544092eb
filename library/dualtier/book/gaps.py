"""What a settled month lacks, and so why its statement may differ from the exchange's."""

from collections.abc import Iterator

import numpy as np

from dualtier.book.calendar import days_of_months
from dualtier.book.ledger import IndexFigures, Ledger
from dualtier.book.schema import Book
from dualtier.book.warnings import customer_label
from dualtier.documents.display import date_spans
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, currency_name, sentences, some_of
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, DaysByPeriods
from dualtier.settlement.delivery import Delivery

_NEAREST_DAYS = 6


def gap_warnings(ledger: Ledger, delivery: Delivery) -> Iterator[Notice]:
    yield from _days_missing(ledger)
    yield from _readings_missing(ledger, delivery)
    yield from _readings_unbilled(ledger)


def unsettled_months(book: Book, months: list[str]) -> Iterator[Notice]:
    ledgers = (Ledger(book, days_of_months(month), IndexFigures(book)) for month in months)
    if traded := [ledger.month for ledger in ledgers if any(ledger.trades())]:
        message = _(
            "Not settled: {months}. Trades deliver then, but no day has both a price and a reading.",
            months=some_of(traded, 12),
        )
        yield Notice(code="month_not_settled", message=message)


def _days_missing(ledger: Ledger) -> Iterator[Notice]:
    whole = days_of_months(ledger.month)
    if len(missing := np.setdiff1d(whole, ledger.days)):
        priced = ledger.book.real_time_price.has(missing)
        message = sentences(
            _(
                "{month} is provisional: it is settled on {days} of its {length} days.",
                month=ledger.month,
                days=len(ledger.days),
                length=len(whole),
            ),
            _("No readings: {days}.", days=date_spans(missing[priced].tolist())) if priced.any() else None,
            _("No real-time prices: {days}.", days=date_spans(missing[~priced].tolist()))
            if not priced.all()
            else None,
        )
        yield Notice(code="days_missing", message=message)


def _readings_missing(ledger: Ledger, delivery: Delivery) -> Iterator[Notice]:
    book, found = ledger.book, []
    for service, unmetered in zip(ledger.services, ledger.unmetered, strict=True):
        if unmetered.any():
            load = _from_nearest_days(book.customers[service.customer].meter, ledger.days[unmetered])
            cost = (load * delivery.spot.real_time[0, unmetered]).sum()
            days = date_spans(ledger.days[unmetered].tolist(), 3)
            text = _(
                "{customer} on {days} (about {energy:,.1f} MWh)",
                customer=customer_label(book, service.customer),
                days=days,
                energy=load.sum(),
            )
            found.append((abs(cost), cost, load.sum(), text))
    if found:
        _sizes, costs, energies, texts = zip(*sorted(found, reverse=True), strict=True)
        message = _(
            "{month} is provisional: missing readings count as 0. By the days around them they are about "
            "{energy:,.1f} MWh, or {money:,.0f} {currency} at spot: {customers}. Add the readings, or end "
            "the terms of a customer who has left.",
            month=ledger.month,
            energy=sum(energies),
            money=sum(costs),
            currency=currency_name(book.currency),
            customers=some_of(texts),
        )
        yield Notice(code="readings_missing", message=message, pointer="/customers")


def _from_nearest_days(meter: Series, days: Dates) -> DaysByPeriods:
    if not meter:
        return np.zeros((len(days), 1))
    nearest = np.abs(days[:, None] - meter.dates).argsort(axis=1, kind="stable")[:, :_NEAREST_DAYS]
    return np.asarray(meter.values[nearest].mean(axis=1))


def _readings_unbilled(ledger: Ledger) -> Iterator[Notice]:
    """Readings before a customer's first terms are its history. Later ones suggest a renewal left out."""
    book, found = ledger.book, []
    for (key, customer), served in zip(book.customers.items(), book.served(ledger.days), strict=True):
        ends = [np.datetime64(terms.end) for terms in customer.terms if terms.end]
        days = ledger.days[~served & (ledger.days > min(ends))] if ends else ledger.days[:0]
        if energy := customer.meter.on(days).sum():
            found.append((energy, customer_label(book, key)))
    if found:
        message = _(
            "{month}: {energy:,.1f} MWh were metered after terms had ended, and are not billed: {customers}. "
            "If a customer has renewed, add its new terms.",
            month=ledger.month,
            energy=sum(energy for energy, _label in found),
            customers=some_of(label for _energy, label in sorted(found, reverse=True)),
        )
        yield Notice(code="readings_unbilled", message=message, pointer="/customers")
