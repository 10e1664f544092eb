"""Each meter's load on any day: its reading where it has one, and otherwise what is expected of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property

import numpy as np

from dualtier.book.calendar import days_of_months
from dualtier.book.meter_model import MeterModel
from dualtier.book.schema import Book, Customer, Metered
from dualtier.book.warnings import customer_label
from dualtier.documents.display import date_spans
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault, Notice, first_faults, pointer
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import Dates, Flags, Floats

_SILENT_DAYS = 14  # metered days without a reading, after which a customer is taken to have left


class ExpectedLoad:
    """Fitted once, and asked for any days. A meter that is not a `Customer` is a prospect."""

    def __init__(self, book: Book, meters: Mapping[str, Metered]) -> None:
        self._book, self._meters = book, meters
        self._model = MeterModel(book.day_types, [each.meter for each in meters.values()], book.periods)
        self._estimated: dict[str, set[date]] = defaultdict(set)
        self._left: set[str] = set()
        self._passed: set[str] = set()

    def on(self, days: Dates) -> Floats:
        """[meters, days, periods], whether or not each is served then. Raises `InvalidInput`."""
        load = self._model.on(days)
        faults = []
        for row, (key, each) in enumerate(self._meters.items()):
            if not isinstance(each, Customer):
                if not each.meter:
                    detail = _("is empty. Give the readings of at least one day.")
                    faults.append(Fault(pointer=pointer("prospects", key, "meter"), detail=detail))
                continue
            unread = ~each.meter.has(days)
            if self._has_left(each):
                gone = days > each.meter.dates[-1]
                load[row, gone], unread = 0, unread & ~gone
                if self._served(each, days[gone]).any():
                    self._left.add(key)
            for month, energy in self._book.expected_energy.get(key, {}).items():
                whole = days_of_months(month)
                if (within := np.isin(days, whole)).any():
                    load[row, within] = self._scaled(row, key, whole, energy)[np.isin(whole, days)]
                    unread &= ~within
            if not each.meter:
                faults += _unknown_load(key, days[unread & self._served(each, days)])
            elif len(gaps := days[unread & (days < self._book.first_unmetered_day)]):
                self._estimated[key].update(gaps[self._served(each, gaps)].tolist())
        refuse(first_faults(faults))
        return load

    def warnings(self) -> list[Notice]:
        """About all the days that have been asked for."""
        book, found = self._book, []
        if gaps := [
            _("{customer} on {days}", customer=customer_label(book, key), days=date_spans([*days], 3))
            for key, days in self._estimated.items()
            if days
        ]:
            message = _(
                "Missing readings are estimated from the days around them: {customers}. Add the readings, or "
                "end the terms of a customer who has left.",
                customers=some_of(gaps),
            )
            found.append(Notice(code="readings_estimated", message=message, pointer="/customers"))
        if self._left:
            message = _(
                "These customers have no reading in the last {days} metered days, and are taken to have "
                "left: {customers}. Add their readings, or give their terms an end.",
                days=_SILENT_DAYS,
                customers=some_of(customer_label(book, key) for key in sorted(self._left)),
            )
            found.append(Notice(code="customers_left", message=message, pointer="/customers"))
        if self._passed:
            message = _(
                "These customers have already used more than their expected energy for a month, so the rest "
                "of it is forecast from their meters: {customers}. Give the whole month's energy, in MWh.",
                customers=some_of(customer_label(book, key) for key in sorted(self._passed)),
            )
            found.append(Notice(code="expected_energy_passed", message=message, pointer="/expected_energy"))
        return found

    def _scaled(self, row: int, key: str, month: Dates, energy: float) -> Floats:
        """The month's load, such that the days on which the customer is served come to this energy."""
        customer, [load] = self._book.customers[key], self._model.on(month, [row])
        served, read = self._served(customer, month), customer.meter.has(month)
        rest, metered = served & ~read, load[served & read].sum()
        if not rest.any():
            return np.asarray(load)
        if metered > energy >= 0:
            self._passed.add(key)
            return np.asarray(load)
        to_come, net, gross = energy - metered, load[rest].sum(), np.abs(load[rest]).sum()
        if not gross:
            load[rest] = self._book_shape
            load[rest] *= to_come / load[rest].sum()
        elif net * to_come >= 0 and abs(net) > gross / 2:
            load[rest] *= to_come / net
        else:  # solar nets most of it off, so scaling would magnify both what it takes and what it exports
            load[rest] += (to_come - net) / load[rest].size
        return np.asarray(load)

    @cached_property
    def _book_shape(self) -> Floats:
        days = self._book.metered_days[-_SILENT_DAYS:]
        shape = sum(each.meter.on(days).sum(axis=0) for each in self._book.customers.values())
        return np.asarray(shape if np.sum(shape) > 0 else np.ones(self._book.periods))

    def _served(self, customer: Customer, days: Dates) -> Flags:
        served = np.zeros(len(days), dtype=bool)
        for terms in customer.terms:
            served |= self._book.days_of(customer, terms, days)
        return served

    def _has_left(self, customer: Customer) -> bool:
        """One whose terms start later has not left, however old its history."""
        recent = self._book.metered_days[-_SILENT_DAYS:]
        return (
            bool(customer.meter)
            and customer.meter.dates[-1] < recent[0]
            and any(
                not terms.end and self._book.days_of(customer, terms, recent).all()
                for terms in customer.terms
            )
        )


def _unknown_load(key: str, days: Dates) -> Iterator[Fault]:
    if len(days):
        detail = _(
            "has no readings, so its load in {months} cannot be forecast. Add some, or give its expected "
            "energy for each month.",
            months=some_of(np.unique(days.astype("datetime64[M]")).astype(str).tolist()),
        )
        yield Fault(pointer=pointer("customers", key, "meter"), detail=detail)
