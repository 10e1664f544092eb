"""One row of the accounts table as the tariffs of one package."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import LARGEST
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, listed, located, sentences
from dualtier.files.customers.accounts_sheet import AccountsSheet, Row, TermColumn
from dualtier.files.customers.vocabulary import meanings_of, package_named
from dualtier.files.tables.values.cells import text_of
from dualtier.planning.statement.options import menu_of, signed_tariff_faults
from dualtier.scenario.packages import PACKAGES
from dualtier.scenario.schema import Retail
from dualtier.scenario.terms import Term

_FAR = 5  # times the catalog price, or a fifth of it: no contract's highest price lies beyond
_LOOKS_PER_KWH = 0.0005  # of the catalog price


def fault_at(place: str, detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="/file", detail=located(place, detail))])


class TariffReader:
    def __init__(self, sheet: AccountsSheet, retail: Retail) -> None:
        self._sheet, self._retail = sheet, retail
        self._menus = {name: menu_of(name, retail) for name in PACKAGES}
        self._tiny: dict[str, str] = {}  # by heading, the first cell that looks per kWh

    def tariffs(self, row: Row) -> dict[str, Any]:
        """Raises `InvalidInput`, naming the cell or the row."""
        written = text_of(row.at(self._sheet.package))
        if not (package := package_named(written)):
            detail = _(
                "{value} is not a package. Use one of: {choices}.",
                value=quoted(written),
                choices=listed(each.title for each in PACKAGES.values()),
            )
            raise fault_at(row.place(self._sheet.package), detail)
        menu, title = self._menus[package], PACKAGES[package].title
        values = [self._term(row, term, title) for term in menu.terms]
        self._refuse_other_terms(row, menu.terms, title)
        self._refuse_unlikely_prices(row, menu.terms)
        tariffs = menu.tariffs(np.array(values))
        for fault in signed_tariff_faults(tariffs, self._retail):
            raise fault_at(_("Row {line}", line=row.line), fault.detail)
        return tariffs.model_dump()

    @cached_property
    def _unread(self) -> str | None:
        return self._sheet.unread()

    def notices(self) -> Iterator[Notice]:
        for heading, place in self._tiny.items():
            message = _(
                "{name} looks per kWh, but is read as per MWh. Give the unit in the heading.",
                name=quoted(heading),
            )
            yield Notice(code="price_unit", message=located(place, message))

    def _filled(self, row: Row, term: Term) -> Iterator[tuple[TermColumn, bool]]:
        """The columns in which the row gives this term, and whether as a price."""
        for meaning in meanings_of(term):
            if (column := self._sheet.terms.get(meaning)) and row.at(column.index) != "":
                yield column, meaning.as_price

    def _term(self, row: Row, term: Term, package: str) -> float:
        values = [
            self._retail.catalog_price - self._price(row, column)
            if as_price
            else (self._price if term.sign else self._share)(row, column)
            for column, as_price in self._filled(row, term)
        ]
        if not values:
            meanings = meanings_of(term)
            present = [column for each in meanings if (column := self._sheet.terms.get(each))]
            names = [column.heading for column in present] or [each.heading for each in meanings]
            raise fault_at(
                row.place(present[0].index) if present else _("Row {line}", line=row.line),
                sentences(
                    _(
                        "The package “{package}” needs a value in one of these columns: {names}.",
                        package=package,
                        names=listed(map(quoted, names)),
                    ),
                    None if present else self._unread,
                ),
            )
        if not math.isclose(values[0], values[-1], abs_tol=1e-6):
            detail = _(
                "The price and the discount do not add up to the catalog price, {price:g}. Keep one.",
                price=self._retail.catalog_price,
            )
            raise fault_at(_("Row {line}", line=row.line), detail)
        return values[0]

    def _price(self, row: Row, column: TermColumn) -> float:
        value = self._sheet.price(row, column)
        if not abs(value) < LARGEST / 2:
            detail = _(
                "{value} is not an amount of money. Give a number.", value=quoted(row.at(column.index))
            )
            raise fault_at(row.place(column.index), detail)
        if not self._sheet.unit(row, column) and 0 < abs(value) < _LOOKS_PER_KWH * self._retail.catalog_price:
            self._tiny.setdefault(column.heading, row.place(column.index))
        return value

    def _share(self, row: Row, column: TermColumn) -> float:
        if not 0 <= (value := self._sheet.share(row, column)) <= 1:
            detail = _(
                "{value} is not a share from 0 to 1. Write it as 0.8 or as 80%.",
                value=quoted(text_of(row.at(column.index))),
            )
            raise fault_at(row.place(column.index), detail)
        return value

    def _refuse_other_terms(self, row: Row, terms: list[Term], package: str) -> None:
        """Such a value is part of the contract, and the bill would be wrong without it."""
        own = {meaning for term in terms for meaning in meanings_of(term)}
        for meaning, column in self._sheet.terms.items():
            if meaning not in own and text_of(row.at(column.index)).strip("0.,% "):
                detail = _(
                    "The package “{package}” has no {name}. Empty the cell, or change the package.",
                    package=package,
                    name=quoted(column.heading),
                )
                raise fault_at(row.place(column.index), detail)

    def _refuse_unlikely_prices(self, row: Row, terms: list[Term]) -> None:
        catalog_price, prices = self._retail.catalog_price, []
        for term in (each for each in terms if each.sign):
            for column, as_price in self._filled(row, term):
                amount = self._sheet.price(row, column)
                if as_price or term.origin == 0:
                    prices.append((amount, column.index))
                elif abs(amount) > catalog_price * _FAR:  # a fee or a discount
                    raise self._far(amount, row.place(column.index))
        highest, index = max(prices, default=(catalog_price, 0))
        # A very high cap is a way to have none.
        if highest < catalog_price / _FAR or (highest > catalog_price * _FAR and terms[-1].sign < 0):
            raise self._far(highest, row.place(index))

    def _far(self, price: float, place: str) -> InvalidInput:
        detail = _(
            "{price:g} a MWh is far from the catalog price, {catalog_price:g}. Give the unit in the "
            "heading, as in “price (CNY/kWh)”. If it is a discount, say so there.",
            price=price,
            catalog_price=self._retail.catalog_price,
        )
        return fault_at(place, detail)
