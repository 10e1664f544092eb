"""The accounts table's columns of packages and terms."""

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.files.customers import vocabulary
from dualtier.files.customers.vocabulary import Meaning
from dualtier.files.records.headings import without_unit
from dualtier.files.records.table import Found, NumberColumn, Records
from dualtier.files.tables.schema import ImportOptions, invalid
from dualtier.files.tables.values import headers
from dualtier.scenario.packages import MenuRules


def are_account_headings(texts: list[str]) -> bool:
    return any(map(vocabulary.names_package, texts))


class AccountsSheet(Records):
    def __init__(self, found: Found | None, options: ImportOptions) -> None:
        if not found:
            detail = _(
                "No row has the headings of an accounts table. It needs {customer}, {package}, "
                "and a column for each term, such as {price} or {fee}.",
                customer=quoted("customer"),
                package=quoted("package"),
                price=quoted("price"),
                fee=quoted("fee"),
            )
            raise invalid("file", detail)
        super().__init__(found, options)
        self.package = [*map(vocabulary.names_package, self.headings)].index(True)
        self.used.add(self.package)
        self.terms: dict[Meaning, NumberColumn] = {}

    def meanings(self, retail: MenuRules) -> list[tuple[Meaning, int]]:
        """The columns that give a term of some package."""
        known, found = vocabulary.term_headings(retail), []
        for index in self.other_columns:
            parts = without_unit(heading := self.headings[index])[0]
            meaning = parts and (known.get("".join(parts)) or known.get(parts[0]))
            if meaning and not (meaning.keys == ("ratio",) and vocabulary.is_of_the_fixed_part(heading)):
                found.append((meaning, index))
        return found

    def find_terms(self, retail: MenuRules) -> None:
        for meaning, index in self.meanings(retail):
            if meaning in self.terms:
                raise self.alike([self.terms[meaning].index, index])
            self.terms[meaning] = self.number_column(index)

    def about_unread(self, *also_read: int | None) -> str | None:
        names = headers.listed(self.unread(*also_read))
        return names and _("These columns are no package's terms, and are not read: {names}.", names=names)
