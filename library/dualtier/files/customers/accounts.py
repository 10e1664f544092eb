"""The accounts table: which package each metered customer has signed, and on what terms."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.customers.accounts_sheet import AccountsSheet, are_account_headings
from dualtier.files.customers.tariff_rows import TariffReader
from dualtier.files.customers.vocabulary import names_the_rest
from dualtier.files.records.table import Row, found_in
from dualtier.files.tables.formats.sheets import read_sheets
from dualtier.files.tables.schema import ImportOptions, Limits, invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, label_of, loose_key, text_of
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Retail

THE_REST = "*"  # all the metered customers who have no row


@dataclass(frozen=True)
class Accounts:
    tariffs: dict[str, dict[str, Any]]  # by the meters' name for each customer
    notices: list[Notice]


def read_accounts(
    raw: bytes, options: ImportOptions, limits: Limits, retail: Retail, metered: Collection[str]
) -> Accounts:
    """Tariffs for each `metered` customer. Raises `InvalidInput`, pointing at `/file` or at an option."""
    sheet = AccountsSheet(
        found_in(read_sheets(raw, options, limits), options.sheet, are_account_headings), options
    )
    reader, meters = TariffReader(sheet, retail), Meters(metered)
    column = customer_column(sheet, meters, options.column)
    signed: dict[str, tuple[Row, Tariffs]] = {}
    with sheet.noting_faults() as note:
        for row in (row for row in sheet.rows if not is_a_remark(row, sheet, column, meters)):
            try:
                name, tariffs = customer_in(row, sheet, column, meters), reader.tariffs(row)
                first, same = signed.setdefault(name, (row, tariffs))
                if same != tariffs:
                    detail = _(
                        "{name} is already in row {line}, on other terms. Keep one of the two.",
                        name=quoted(row.text(column)),
                        line=first.line,
                    )
                    raise row.invalid(column, detail)
            except InvalidInput as error:
                note(error)
    notices = list(unmatched(signed.keys(), metered))
    if unread := sheet.about_unread(column):
        notices.append(Notice(code="columns_not_read", message=unread))
    notices += reader.notices()
    return Accounts(
        {name: (signed.get(name) or signed[THE_REST])[1].model_dump() for name in metered}, notices
    )


class Meters:
    """Finds a customer though its case, spacing or brackets differ, or Excel dropped its leading zeros."""

    def __init__(self, names: Collection[str]) -> None:
        self._names, self._alike = set(names), defaultdict(list)
        for name in names:
            self._alike[loose_key(name)].append(name)

    def reserve(self, names: Iterable[str]) -> None:
        """A meter that has a row of its exact name is no other row's."""
        for name in self._names.intersection(names):
            self._alike[loose_key(name)].remove(name)

    def matching(self, cell: Cell) -> list[str]:
        exact = [name for name in (str(cell), label_of(cell), text_of(cell)) if name in self._names]
        return exact[:1] if exact else self._alike.get(loose_key(cell), [])


def customer_column(sheet: AccountsSheet, meters: Meters, named: str | None) -> int:
    """A table may have both numbers and names. That in which most meters are found counts."""
    if named:
        return headers.find_name(named, sheet.headings, "column", _("column"))

    def fit(column: int) -> tuple[int, bool]:
        found = sum(bool(meters.matching(row.at(column))) for row in sheet.rows)
        return found, headers.names_customer(sheet.headings[column])

    columns = [each for each in sheet.other_columns if not headers.names_row_number(sheet.headings[each])]
    fits = {column: each for column in columns if any(each := fit(column))}
    if not fits:
        raise invalid(
            "column",
            _("No column names the customers of the meter file. Name the one that does."),
            sheet.headings,
        )
    return max(fits, key=fits.__getitem__)


def is_a_remark(row: Row, sheet: AccountsSheet, column: int, meters: Meters) -> bool:
    """A note or a total below the table, or its headings again."""
    package, customer = text_of(row.at(sheet.package)), row.at(column)
    if package or meters.matching(customer):
        return package == sheet.headings[sheet.package]
    has_terms = any(row.at(each.index) != "" for each in sheet.terms.values())
    return not has_terms or headers.names_total(text_of(customer))


def customer_in(row: Row, sheet: AccountsSheet, column: int, meters: Meters) -> str:
    """As the meters name it, if they have it."""
    cell = sheet.label(row, column)
    if len(found := meters.matching(cell)) > 1:
        detail = _(
            "{name} could be any of the meters {names}. Write it as the meter file does, as text.",
            name=quoted(text_of(cell)),
            names=headers.listed(found),
        )
        raise row.invalid(column, detail)
    if found:
        return found[0]
    # The default may be marked in the column of names, while customers are matched by their numbers.
    if any(names_the_rest(text_of(each)) for each in ([cell] if cell != "" else row.cells)):
        return THE_REST
    if cell == "":
        raise row.invalid(column, _("The customer is missing. Give it, or * for all who have no row."))
    return cell


def unmatched(signed: Collection[str], metered: Collection[str]) -> Iterator[Notice]:
    strangers = [name for name in signed if name not in metered and name != THE_REST]
    unsigned = [name for name in metered if name not in signed]
    without_meter = _(
        "These accounts have no meter readings, and are not billed: {names}.", names=headers.listed(strangers)
    )
    if unsigned and THE_REST not in signed:
        detail = _(
            "These metered customers have no row: {names}. Add theirs, or a row with * for all the rest.",
            names=headers.listed(unsigned),
        )
        refuse(
            Fault(pointer="/file", detail=each) for each in [detail, *([without_meter] if strangers else [])]
        )
    if len(strangers) > 1 and len(unsigned) == len(metered):
        detail = _(
            "None of its customers, {names}, is among the meters, {meters}. Name them alike in both files.",
            names=headers.listed(strangers[:3]),
            meters=headers.listed(unsigned[:3]),
        )
        raise invalid("file", detail)
    if strangers:
        yield Notice(code="accounts_without_meter", message=without_meter)
    if unsigned:
        message = _(
            "These customers have no row, and are billed on the default one: {names}.",
            names=headers.listed(unsigned),
        )
        yield Notice(code="default_tariffs", message=message)
