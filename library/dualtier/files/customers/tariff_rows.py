"""One row of the accounts table as the tariffs of one package."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, listed, located, sentences
from dualtier.files.customers.accounts_sheet import AccountsSheet
from dualtier.files.customers.vocabulary import meanings_of, package_named
from dualtier.files.records.table import NumberColumn, Row
from dualtier.files.tables.values.cells import text_of
from dualtier.planning.statement.options import menu_of, signed_tariff_faults
from dualtier.scenario.packages import PACKAGES, Tariffs
from dualtier.scenario.schema import Retail
from dualtier.scenario.terms import Term
from dualtier.settlement.formulas import Formula

_FAR = 5  # times the catalog price, or a fifth of it: no contract's highest price lies beyond
_LOOKS_PER_KWH = 0.0005  # of the catalog price


class TariffReader:
    def __init__(self, sheet: AccountsSheet, retail: Retail, has_catalog_price: bool = True) -> None:
        """Where there is no catalog price, that of `retail` only says roughly how large prices are."""
        self._sheet, self._retail, self._has_catalog_price = sheet, retail, has_catalog_price
        sheet.find_terms(retail)
        self._menus = {name: menu_of(name, retail) for name in PACKAGES}
        self._tiny: dict[str, str] = {}  # by heading, the first cell that looks per kWh

    def tariffs(self, row: Row) -> Tariffs:
        """Raises `InvalidInput`, naming the cell or the row."""
        written = text_of(row.at(self._sheet.package))
        if not (package := package_named(written)):
            detail = _(
                "{value} is not a package. Use one of: {choices}.",
                value=quoted(written),
                choices=listed(each.title for each in PACKAGES.values()),
            )
            raise row.invalid(self._sheet.package, detail)
        menu, title = self._menus[package], PACKAGES[package].title
        values = [self._term(row, term, title) for term in menu.terms]
        self._refuse_other_terms(row, menu.terms, title)
        self._refuse_unlikely_prices(row, menu.terms)
        if not self._has_catalog_price and (
            package in ("split", "capped") or self._is_discounted(row, menu.terms)
        ):
            detail = _(
                "These terms count from the catalog price, which the book lacks. Give it among the book's "
                "settings, or as --catalog-price when you start the book."
            )
            raise row.invalid(None, detail)
        tariffs = menu.tariffs(np.array(values))
        for fault in signed_tariff_faults(tariffs, self._retail):
            raise row.invalid(None, fault.detail)
        return tariffs

    def formula(self, tariffs: Tariffs) -> Formula:
        [menu] = (menu for name, menu in self._menus.items() if getattr(tariffs, name))
        return next(menu.formulas(menu.row(tariffs)[None])).formula(0)

    @cached_property
    def _unread(self) -> str | None:
        return self._sheet.about_unread()

    def notices(self) -> Iterator[Notice]:
        for heading, place in self._tiny.items():
            message = _(
                "{name} looks per kWh, but is read as per MWh. Give the unit in the heading.",
                name=quoted(heading),
            )
            yield Notice(code="price_unit", message=located(place, message))

    def _filled(self, row: Row, term: Term) -> Iterator[tuple[NumberColumn, bool]]:
        """The columns in which the row gives this term, and whether as a price."""
        for meaning in meanings_of(term):
            if (column := self._sheet.terms.get(meaning)) and row.at(column.index) != "":
                yield column, meaning.as_price

    def _is_discounted(self, row: Row, terms: list[Term]) -> bool:
        return any(
            term.sign < 0 and not as_price for term in terms for _column, as_price in self._filled(row, term)
        )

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
            raise row.invalid(
                present[0].index if present else None,
                sentences(
                    _(
                        "The package “{package}” needs a value in one of these columns: {names}.",
                        package=package,
                        names=listed(map(quoted, names)),
                    ),
                    None if present else self._unread,
                ),
            )
        if self._has_catalog_price and not math.isclose(values[0], values[-1], abs_tol=1e-6):
            detail = _(
                "The price and the discount do not add up to the catalog price, {price:g}. Keep one.",
                price=self._retail.catalog_price,
            )
            raise row.invalid(None, detail)
        return values[0]

    def _price(self, row: Row, column: NumberColumn) -> float:
        value = self._sheet.price(row, column)
        if not self._sheet.unit(row, column) and 0 < abs(value) < _LOOKS_PER_KWH * self._retail.catalog_price:
            self._tiny.setdefault(column.heading, row.place(column.index))
        return value

    def _share(self, row: Row, column: NumberColumn) -> float:
        if not 0 <= (value := self._sheet.share(row, column)) <= 1:
            detail = _(
                "{value} is not a share from 0 to 1. Write it as 0.8 or as 80%.",
                value=quoted(text_of(row.at(column.index))),
            )
            raise row.invalid(column.index, detail)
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
                raise row.invalid(column.index, detail)

    def _refuse_unlikely_prices(self, row: Row, terms: list[Term]) -> None:
        catalog_price, prices = self._retail.catalog_price, []
        far = _FAR if self._has_catalog_price else _FAR**2
        for term in (each for each in terms if each.sign):
            for column, as_price in self._filled(row, term):
                amount = self._sheet.price(row, column)
                if as_price or term.origin == 0:
                    prices.append((amount, column.index))
                elif abs(amount) > catalog_price * far:  # a fee or a discount
                    raise row.invalid(column.index, self._far(amount))
        highest, index = max(prices, default=(catalog_price, 0))
        # A very high cap is a way to have none.
        if highest < catalog_price / far or (highest > catalog_price * far and terms[-1].sign < 0):
            raise row.invalid(index, self._far(highest))

    def _far(self, price: float) -> str:
        if not self._has_catalog_price:
            return _(
                "{price:g} a MWh is far from the spot prices. Give the unit in the heading, as in "
                "“price (CNY/kWh)”. If it is a discount, say so there.",
                price=price,
            )
        return _(
            "{price:g} a MWh is far from the catalog price, {catalog_price:g}. Give the unit in the "
            "heading, as in “price (CNY/kWh)”. If it is a discount, say so there.",
            price=price,
            catalog_price=self._retail.catalog_price,
        )
