"""The accounts table: which package each metered customer has signed, and on what terms."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.customers.accounts_sheet import AccountsSheet, Row
from dualtier.files.customers.tariff_rows import TariffReader, fault_at
from dualtier.files.customers.vocabulary import names_the_rest
from dualtier.files.tables.schema import ImportOptions, Limits, invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, label_of, text_of
from dualtier.scenario.schema import Retail

_MOST_FAULTS = 20
_DEFAULT = ""  # no customer has this name


@dataclass(frozen=True)
class Accounts:
    tariffs: dict[str, dict[str, Any]]  # by the meters' name for each customer
    notices: list[Notice]


def read_accounts(
    raw: bytes, options: ImportOptions, limits: Limits, retail: Retail, metered: Collection[str]
) -> Accounts:
    """Tariffs for each `metered` customer. Raises `InvalidInput`, pointing at `/file` or at an option."""
    sheet, meters = AccountsSheet(raw, options, limits, retail), _Meters(metered)
    column, reader = _customer_column(sheet, meters, options.column), TariffReader(sheet, retail)
    signed: dict[str, tuple[Row, dict[str, Any]]] = {}
    faults: list[Fault] = []
    for row in sheet.rows:
        if _is_a_remark(row, sheet, column, meters):
            continue
        try:
            name, tariffs = _customer(row, column, meters), reader.tariffs(row)
            first, same = signed.setdefault(name, (row, tariffs))
            if same != tariffs:
                detail = _(
                    "{name} is already in row {line}, on other terms. Keep one of the two.",
                    name=quoted(text_of(row.at(column))),
                    line=first.line,
                )
                raise fault_at(row.place(column), detail)
        except InvalidInput as error:
            faults += (each for each in error.faults if each not in faults[-1:])
    if (more := len(faults) - _MOST_FAULTS) > 0:
        faults[_MOST_FAULTS:] = [
            Fault(pointer="/file", detail=_("{count:,} more rows have faults.", count=more))
        ]
    refuse(faults)
    notices = list(_unmatched(signed.keys(), metered))
    if unread := sheet.unread(column):
        notices.append(Notice(code="columns_not_read", message=unread))
    notices += reader.notices()
    return Accounts({name: (signed.get(name) or signed[_DEFAULT])[1] for name in metered}, notices)


class _Meters:
    """Finds a customer though its case, spacing or brackets differ, or Excel dropped its leading zeros."""

    def __init__(self, names: Collection[str]) -> None:
        self._names, self._alike = set(names), defaultdict(list)
        for name in names:
            self._alike[self._plain(name)].append(name)

    def matching(self, cell: Cell) -> list[str]:
        exact = [name for name in (label_of(cell), text_of(cell)) if name in self._names]
        return exact[:1] if exact else self._alike.get(self._plain(cell), [])

    @staticmethod
    def _plain(cell: Cell) -> str:
        text = "".join(text_of(cell).casefold().split())
        return text.lstrip("0") or "0" if text.isdecimal() else text


def _customer_column(sheet: AccountsSheet, meters: _Meters, named: str | None) -> int:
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


def _is_a_remark(row: Row, sheet: AccountsSheet, column: int, meters: _Meters) -> bool:
    """A note or a total below the table, or its headings again."""
    package, customer = text_of(row.at(sheet.package)), row.at(column)
    if package or meters.matching(customer):
        return package == sheet.headings[sheet.package]
    has_terms = any(row.at(each.index) != "" for each in sheet.terms.values())
    return not has_terms or headers.names_total(text_of(customer))


def _customer(row: Row, column: int, meters: _Meters) -> str:
    """As the meters name it, if they have it."""
    cell = row.at(column)
    if len(found := meters.matching(cell)) > 1:
        detail = _(
            "{name} could be any of the meters {names}. Write it as the meter file does, as text.",
            name=quoted(text_of(cell)),
            names=headers.listed(found),
        )
        raise fault_at(row.place(column), detail)
    if found:
        return found[0]
    # The default may be marked in the column of names, while customers are matched by their numbers.
    if any(names_the_rest(text_of(each)) for each in ([cell] if cell != "" else row.cells)):
        return _DEFAULT
    if cell == "":
        raise fault_at(
            row.place(column), _("The customer is missing. Give it, or * for all who have no row.")
        )
    return label_of(cell)


def _unmatched(signed: Collection[str], metered: Collection[str]) -> Iterator[Notice]:
    strangers = [name for name in signed if name not in metered and name != _DEFAULT]
    unsigned = [name for name in metered if name not in signed]
    without_meter = _(
        "These accounts have no meter readings, and are not billed: {names}.", names=headers.listed(strangers)
    )
    if unsigned and _DEFAULT not in signed:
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
