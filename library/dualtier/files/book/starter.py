"""A first book, from the prices, meters, accounts and trades that a trader has."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from dualtier.book.calendar import month_of
from dualtier.book.schema import Book
from dualtier.documents.clock_ranges import ranges_in
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice, pointer
from dualtier.documents.messages import Language, _, listed, translated
from dualtier.documents.series import Series
from dualtier.files.book.accounts_table import package_in
from dualtier.files.book.assembly import Assembly
from dualtier.files.book.exports import Blame
from dualtier.files.book.formulas import SPOT_LABELS, is_no_cap, name_text, names_in, sum_text
from dualtier.files.book.schema import FORMULAS, File
from dualtier.files.book.words_to_numbers import fields_at
from dualtier.files.book.workbook import layout
from dualtier.files.book.writer import plain
from dualtier.files.clock_bands import Hours, band_of_each_period, hours_of_bands
from dualtier.files.customers.vocabulary import BAND_NAMES, names_of_band
from dualtier.files.records.headings import spelling
from dualtier.files.starter.assumptions import MARKET_FEES
from dualtier.files.tables.schema import LOCAL_LIMITS, Limits

# In the order of `BAND_NAMES`: a common day's hours, and the band that takes them if no table names this one.
_USUAL_HOURS = (
    ("18:00-20:00", 1),
    ("08:00-11:00, 17:00-18:00, 20:00-22:00", 2),
    ("07:00-08:00, 14:00-17:00, 22:00-23:00", 2),
    ("23:00-07:00", 2),
    ("11:00-14:00", 3),
)
_LINKED_TO_REFERENCE = re.compile("参考价格?联动(套餐)?")  # Shandong's
_MONTHLY_ADDER = _("monthly adder")
_OWN_ADDERS = {1: "服务费|代理费|价差|加价|浮动|fee|spread|adder", -1: "优惠|让利|降价|discount"}


@dataclass
class FirstBook:
    written: dict[str, Any]
    book: Book  # with 0 for whatever is still to be given
    warnings: list[Notice]
    to_do: list[Fault]  # before it can be settled

    @property
    def lacks_a_formula(self) -> bool:
        """Then it cannot be read back. A missing figure only stops the jobs that need it."""
        return any("price" not in package for package in self.written["packages"].values())


def first_book(
    settings: Mapping[str, Any],
    files: Sequence[tuple[str, File]],
    blame: Blame,
    in_workbook: bool,
    language: Language,
    limits: Limits = LOCAL_LIMITS,
) -> FirstBook:
    """`settings` are fields of the book. Each file comes with the path by which the book is to name it."""
    assembly = Assembly(plain({**settings, "customers": {}}), limits, blame=blame, language=language)
    assembly.read_series([file for _path, file in files])
    curves = assembly.read_tables([file for _path, file in files])
    written = plain({key: value for key, value in assembly.document.items() if not isinstance(value, Series)})
    for path, file in files:
        if file.kind not in ("accounts", "trades") or file in curves:
            sources = written.setdefault("files", {}).setdefault(file.kind, [])
            source = {"file": path, **file.options.model_dump(exclude_none=True, exclude={"periods"})}
            sources += [source] * (source not in sources)
    guesses = _Guesses(written, assembly, in_workbook, language)
    guesses.guess_rules()
    to_do = [*guesses.define_packages(), *guesses.define_names()]

    # All else is checked now, while its cells are still known.
    trial = plain(written)
    for package in trial.get("packages", {}).values():
        package.setdefault("price", 0)
    assembly.document |= trial
    assembly.read_curves(curves)
    book = assembly.book()
    return FirstBook(written, book, [*book.file_warnings], to_do)


@dataclass
class _Guesses:
    written: dict[str, Any]
    assembly: Assembly
    in_workbook: bool
    language: Language

    def guess_rules(self) -> None:
        rules = self.written.setdefault("rules", {})
        if "fees" not in rules:
            rules["fees"] = float(
                f"{MARKET_FEES * abs(self.assembly.market.real_time_price.values.mean()):.2g}"
            )
            self._assume("rules", "fees")
        rules |= {"reference": "real_time", "cover": []}
        if "day_ahead_price" in self.assembly.document:
            self._assume("rules", "reference")
        self._assume("rules", "cover")

    def define_packages(self) -> Iterator[Fault]:
        """Each that the accounts name gets its row."""
        packages, undefined = self.written.setdefault("packages", {}), dict[str, list[dict[str, Any]]]()
        for _place, terms, key in fields_at(self.written, "/customers/*/terms/*/package"):
            name = package_in([*packages, *undefined], terms[key]) or terms[key]
            if "price" not in terms and "price" not in packages.get(name, {}):
                undefined.setdefault(name, []).append(terms)
        for name, every in undefined.items():
            package = packages.setdefault(name, {})
            if _LINKED_TO_REFERENCE.fullmatch(spelling(name)):
                package["price"] = self._linked_to_reference(every)
                self._assume("packages", name, "price")
                continue
            detail = _(
                "The package {name} is your own. Define it once, {where}, with a formula such as: "
                "real-time price + 15",
                name=quoted(name),
                where=self._where("packages", layout.PACKAGES.title),
            )
            yield Fault(pointer="", detail=detail)

    def define_names(self) -> Iterator[Fault]:
        """What formulas and trades name, beside spot prices, is a usual band or else an index."""
        own = {
            spelling(name)
            for _place, _values, name in fields_at(self.written, "/customers/*/terms/*/values/*")
        }
        users: dict[str, str] = {}  # of each name, the first formula that has it
        for pattern in ("/packages/*/*", *FORMULAS):
            for _place, owner, key in fields_at(self.written, pattern):
                if isinstance(text := owner[key], str) and not is_no_cap(text):
                    for name in names_in(text):
                        users.setdefault(name, text)
        hours = (
            str(each)
            for _place, trade, key in fields_at(self.written, "/trades/*/hours")
            for each in ranges_in(trade[key])
        )
        bands = self._guess_bands([*users, *hours])
        months = dict.fromkeys(
            month_of(day)
            for each in self.assembly.metered.values()
            for day in np.unique(each["meter"].dates.astype("datetime64[M]"))
        )
        for name, formula in users.items():
            if name not in bands and spelling(name) not in {*own, "目录电价", "catalogprice"}:
                self.written.setdefault("indices", {})[name] = {"months": dict.fromkeys(sorted(months))}
                packages = [
                    each
                    for each, package in self.written["packages"].items()
                    if package.get("price") == formula
                ]
                detail = _(
                    "{terms} is billed as “{formula}”. Type each month's {name}, as the exchange publishes "
                    "it, {where}.",
                    terms=listed(map(quoted, packages)) if packages else _("A customer"),
                    formula=formula,
                    name=quoted(name),
                    where=self._where("indices", layout.INDICES.title),
                )
                yield Fault(pointer="", detail=detail)

    def _guess_bands(self, names: list[str]) -> list[str]:
        usual = {
            name: BAND_NAMES.index(each)
            for name in names
            if (each := names_of_band(name.removesuffix("时段"))) in BAND_NAMES
        }
        named = (
            set(usual.values())
            if len({*usual.values()}) > 1 and 2 in usual.values()
            else {*usual.values(), 1, 2, 3}
        )
        if usual:
            hours = (
                Hours(BAND_NAMES[next(each for each in (index, fallback, 2) if each in named)][1], ranges, "")
                for index, (ranges, fallback) in enumerate(_USUAL_HOURS)
            )
            bands = hours_of_bands(band_of_each_period(hours, 24))
            self.written["bands"] = {band: ", ".join(ranges) for band, ranges in bands.items()}
            self._assume("bands")
            message = _(
                "Your tables name bands, whose hours are guessed: {bands}. Bills and trades rest on them, so "
                "put in your province's, {where}.",
                bands=listed(f"{band} {' '.join(ranges)}" for band, ranges in bands.items()),
                where=self._where("bands", layout.BANDS.title),
            )
            self.assembly.note([Notice(code="bands_assumed", message=message)])
        return [*usual]

    def _linked_to_reference(self, every: list[dict[str, Any]]) -> str:
        """The real-time price, the month's adder, and any adder of the customer's own."""
        names = dict.fromkeys(name for terms in every for name in terms.get("values", {}))
        own = [
            (sign, name)
            for name in names
            for sign, words in _OWN_ADDERS.items()
            if re.search(words, name.lower())
        ]
        for terms, (_sign, name) in product(every, own):
            terms.setdefault("values", {}).setdefault(name, 0)
        for terms in every:
            terms["values"] = {name: terms["values"][name] for _sign, name in own}
        spot, adder = (translated(each, self.language) for each in (SPOT_LABELS["real_time"], _MONTHLY_ADDER))
        return sum_text(
            [*dict.fromkeys([(1, spot), (1, adder), *((sign, name_text(name)) for sign, name in own)])]
        )

    def _assume(self, *keys: str) -> None:
        self.written.setdefault("assumed", []).append(pointer(*keys))

    def _where(self, key: str, sheet: str) -> str:
        return _("on the sheet “{sheet}”", sheet=sheet) if self.in_workbook else _("under `{key}`", key=key)
