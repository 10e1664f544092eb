"""A book's accounts table, a row for each customer's terms, and its table of the desk's own packages."""

import math
import re
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice, pointer
from dualtier.documents.messages import Language, _
from dualtier.files.book.deals import Written
from dualtier.files.book.formulas import formula_text, name_text, names_in, sum_text
from dualtier.files.customers import vocabulary
from dualtier.files.customers.accounts import THE_REST, Meters, customer_column, customer_in, is_a_remark
from dualtier.files.customers.accounts_sheet import AccountsSheet, are_account_headings
from dualtier.files.customers.tariff_rows import TariffReader
from dualtier.files.records import headings
from dualtier.files.records.headings import spelling
from dualtier.files.records.table import Found, NumberColumn, Records, Row
from dualtier.files.tables.schema import ImportOptions
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import name_key
from dualtier.scenario.schema import Retail

NOT_SERVED = _("Not served")  # in place of a package: a meter that is billed to nobody

_FORMULA = "(价格|电价|计价)?公式|(price)?formula"
_CAP = "(月度|月均价?|账单)封顶(价格?|公式)?|封顶公式|billcap|caponthebill|monthlycap"
_NO_END = "长期(有效)?|至今|无固定期限|永久|open(ended)?|ongoing|9999.*"
_NOT_MONEY = "%|比例|系数|权重|ratio|share|factor|weight"
_USUAL_BANDS = [names[1] for names in vocabulary.BAND_NAMES]


def are_package_headings(texts: list[str]) -> bool:
    has_formula = any(headings.is_spelt(each, _FORMULA) for each in texts)
    return has_formula and are_account_headings(texts) and not any(map(headers.names_customer, texts))


def are_customer_headings(texts: list[str]) -> bool:
    return are_account_headings(texts) and not are_package_headings(texts)


def package_in(packages: Collection[str], name: str) -> str | None:
    return (
        name
        if name in packages
        else next((each for each in packages if name_key(each) == name_key(name)), None)
    )


def read_packages(found: Found, options: ImportOptions) -> Written:
    table, written = Records(found, options), Written()
    column = [*map(vocabulary.names_package, table.headings)].index(True)
    formulas = {"price": table.column(_FORMULA), "cap": table.column(f"{_CAP}|封顶(价格?)?|(price)?cap")}
    for row in (row for row in table.rows if row.at(column) != ""):
        if package_in(written.items, name := table.label(row, column)):
            raise row.invalid(column, _("{name} is defined twice. Keep one.", name=quoted(name)))
        written.items[name] = _formulas(table, row, formulas)
        written.places |= {pointer(name, key): row.place(each) for key, each in formulas.items()}
        written.places[pointer(name)] = row.place(formulas["price"])
    return written


def _formulas(table: Records, row: Row, columns: Mapping[str, int | None]) -> dict[str, Any]:
    found = {}
    for key, column in columns.items():
        if column is None or (cell := row.at(column)) == "":
            continue
        if (unit := headings.without_unit(table.headings[column])[1]) and unit.exponent:
            raise table.heading_row.invalid(column, _("Formulas are per MWh. Convert them, and say so here."))
        found[key] = cell if isinstance(cell, float) else table.label(row, column)
    return found


class AccountsTable(AccountsSheet):
    """A package that the book defines counts before a standard one of the same name."""

    def __init__(
        self, found: Found | None, options: ImportOptions, book: Mapping[str, Any], price_level: float
    ) -> None:
        """`book` is as it is written."""
        super().__init__(found, options)
        self._packages: Mapping[str, Any] = book.get("packages", {})
        self._start, self._end = self.date_column(headings.START), self.date_column(headings.END)
        self._dates_of_terms = self.date_column(headings.START_TO_END)
        self._formulas = {"price": self.column(_FORMULA), "cap": self.column(_CAP)}
        catalog_price = book.get("catalog_price")
        bands = self._bands([*book.get("bands", {})])
        self._tariffs = TariffReader(self, _retail(catalog_price or price_level, bands), bool(catalog_price))

    def read(self, metered: Collection[str], language: Language = "en") -> Written:
        meters, written = Meters(metered), Written()
        column = customer_column(self, meters, self.options.column)
        names = [each for each in self.other_columns if headers.names_customers_name(self.headings[each])]
        name = next((each for each in names if each != column), None)
        self._values = {
            _value_name(each.heading): each
            for each in (*self.terms.values(), *map(self.number_column, self._other_numbers(column)))
        }
        self._taken: set[int] = set()
        rows = [
            row
            for row in self.rows
            if row.at(self._formulas["price"]) != "" or not is_a_remark(row, self, column, meters)
            if row.cells != self.heading_row.cells
        ]
        meters.reserve(self.label(row, column) for row in rows)
        with self.noting_faults() as note:
            for row in rows:
                try:
                    key, terms = customer_in(row, self, column, meters), self._terms(row, language)
                except InvalidInput as error:
                    note(error)
                    continue
                customer = written.items.setdefault(key, {})
                if key != THE_REST and (label := self.label(row, name)):
                    customer.setdefault("name", label)
                every = customer.setdefault("terms", [])
                written.places.setdefault(pointer(key), row.place(column))
                if terms and terms not in every:
                    place = pointer(key, "terms", len(every))
                    columns = {
                        "start": self._start,
                        "end": self._end,
                        "package": self.package,
                        **self._formulas,
                    }
                    written.places |= {f"{place}/{part}": row.place(each) for part, each in columns.items()}
                    written.places[place] = row.place()
                    every.append(terms)
        self.used -= {
            each.index for each in self._values.values() if each not in self.terms.values()
        } - self._taken
        notes = (
            each
            for each in self.other_columns
            if headings.is_spelt(self.headings[each], "备注|notes?|remarks?")
        )
        if unread := self.about_unread(column, *notes):
            written.notices.append(Notice(code="columns_not_read", message=unread))
        written.notices += self._tariffs.notices()
        return written

    def _bands(self, of_book: list[str]) -> list[str]:
        """The book's, and any usual one that the table has prices for."""
        known = {name for band in of_book for name in vocabulary.names_of_band(band)}
        usual = [band for band in _USUAL_BANDS if band not in known]
        filled = {
            meaning.keys[-1]
            for meaning, index in self.meanings(_retail(1, usual))
            if any(row.at(index) != "" for row in self.rows)
        }
        return [*of_book, *(band for band in usual if band in filled)] or _USUAL_BANDS[1:4]

    def _other_numbers(self, customer: int) -> list[int]:
        """The columns that a formula could name."""
        return [
            index
            for index in self.other_columns
            if index != customer
            and self.headings[index] in self.unread()
            and any(re.match(r"[-+(.]*\d", row.text(index)) for row in self.rows)
        ]

    def _terms(self, row: Row, language: Language) -> dict[str, Any]:
        label, formulas = self.label(row, self.package), _formulas(self, row, self._formulas)
        if not formulas and spelling(label) in ("notserved", "不代理", "不结算"):
            return {}
        terms = self._days(row) | ({"package": label} if label else {}) | formulas
        own = package_in(self._packages, label)
        if not (label or "price" in formulas):
            raise row.invalid(self.package, _("The package is missing. Give it, or a price formula."))
        if "price" not in formulas and not own and vocabulary.package_named(label):
            return terms | {"price": self._standard_price(row, language)}
        formulas = {**(self._packages[own] if own else {}), **formulas}
        named = {
            spelling(name) for each in formulas.values() if isinstance(each, str) for name in names_in(each)
        }
        values = {}
        for name, column in self._values.items():
            if row.at(column.index) == "":
                if spelling(name) in named:
                    raise row.invalid(
                        column.index, _("The formula needs a value here. Type 0 if there is none.")
                    )
                continue
            if spelling(name) in named or formulas.get("price") is None:  # kept for a formula yet to be given
                values[name] = self._value(row, column, spelling(name) in named)
            elif column in self.terms.values() and row.text(column.index).strip("0.,% "):
                detail = _(
                    "The formula of this row does not name {name}, so it would not be billed. Add it to the "
                    "formula, or empty the cell.",
                    name=quoted(name),
                )
                raise row.invalid(column.index, detail)
        values = {name: value for name, value in values.items() if not math.isnan(value)}
        self._taken |= {self._values[name].index for name in values}
        return terms | ({"values": values} if values else {})

    def _days(self, row: Row) -> dict[str, str]:
        goes_on = re.fullmatch(_NO_END, spelling(row.text(self._end)))
        both = self.days(row, self._dates_of_terms)
        start, end = (
            self.days(row, self._start) or both,
            None if goes_on else self.days(row, self._end) or both,
        )
        days: dict[str, date | None] = {"start": start and start[0], "end": end and end[1]}
        return {key: str(day) for key, day in days.items() if day}

    def _value(self, row: Row, column: NumberColumn, is_needed: bool) -> float:
        is_money = not re.search(_NOT_MONEY, headers.words(column.heading) + row.text(column.index))
        try:
            if math.isnan(value := self.price(row, column) if is_money else self.share(row, column)):
                detail = _(
                    "{text} is not a number. Type the number alone.", text=quoted(row.text(column.index))
                )
                raise row.invalid(column.index, detail)
        except InvalidInput:
            if is_needed or column in self.terms.values():
                raise
            return math.nan
        return value

    def _standard_price(self, row: Row, language: Language) -> Any:
        """Time of use keeps its bands' names, so that their hours can still be corrected."""
        tariffs = self._tariffs.tariffs(row)
        formula = self._tariffs.formula(tariffs)
        prices = [
            round(each, 9) for each in (formula.fixed if isinstance(formula.fixed, list) else [formula.fixed])
        ]
        if tariffs.time_of_use:
            bands = map(name_text, tariffs.time_of_use.discounts)
            return sum_text([*zip(prices, bands, strict=True)])
        if tariffs.fixed:
            return prices[0]
        # A book has no other spot price to blend with the province's.
        follows = {
            name.replace("blended", "real_time_by_period"): each for name, each in formula.follows.items()
        }
        return formula_text(
            {"fixed": prices[0], "follows": follows, "min": formula.min, "max": formula.max}, language
        )


def _retail(catalog_price: float, bands: list[str]) -> Retail:
    return Retail.model_construct(catalog_price=catalog_price, bands=bands)


def _value_name(heading: str) -> str:
    """As a formula would name it: without its unit."""
    return re.sub(r"\s*([(\[【].*|(\S*/)?\S*[kM]Wh$|%$)", "", heading, flags=re.DOTALL) or heading
