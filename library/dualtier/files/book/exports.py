"""Exports of prices, meters and contract curves, often a file a day, joined into series."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import PurePath
from typing import Any

import numpy as np

from dualtier.book.schema import Book
from dualtier.documents.display import date_spans
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, located, sentences, some_of
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.shapes import as_dates
from dualtier.files.book.schema import File
from dualtier.files.customers.meters import Export, SpotPrices, checked_loads
from dualtier.files.customers.sources import SERIES
from dualtier.files.tables.contracts.curves import NAMELESS, read_contract_curves
from dualtier.files.tables.periods import about_splitting, regrouped
from dualtier.files.tables.reader import Selection, read_selection, select
from dualtier.files.tables.schema import Limits, Quantity, currency_of, invalid
from dualtier.files.tables.times.dates import dates_within
from dualtier.files.tables.values.units import quantity_of, same_kind

MARKETS = ("real_time_price", "day_ahead_price")

# Makes the faults raised within, which point at `/file` or at an option, name this file.
Blame = Callable[[File], AbstractContextManager[None]]

# They tell how a file was read, and put no money in doubt.
_UNREMARKABLE = {"date_from_title", "meters_added", "columns_left_out", "clock_change", "zero_day"}
_NO_WHOLE_DAY = _("No day is complete.")


@dataclass
class Exports:
    """Reads files, and gathers what a trader must know of them."""

    limits: Limits
    blame: Blame
    currency: str
    _by_file: list[tuple[str, Notice]] = field(default_factory=list)
    _others: list[Notice] = field(default_factory=list)

    def note(self, file: str | None, notices: Iterable[Notice]) -> None:
        if file:
            self._by_file += ((file, each) for each in notices if each.code not in _UNREMARKABLE)
        else:
            self._others += notices

    def warnings(self) -> list[Notice]:
        """What many files have alike is said once."""
        alike: dict[tuple[str, str], dict[str, Notice]] = {}
        for file, notice in self._by_file:
            alike.setdefault((notice.code, getattr(notice.message, "template", "")), {}).setdefault(
                file, notice
            )
        merged = []
        for by_file in alike.values():
            (file, first), *others = by_file.items()
            also = (
                _("Likewise in {files}.", files=some_of((name for name, _each in others), 3))
                if others
                else None
            )
            merged.append(Notice(code=first.code, message=sentences(located(file, first.message), also)))
        return [*self._others, *merged]

    def prices(self, files: Iterable[File]) -> dict[str, list[tuple[str, Series]]]:
        """By market, each file's name and days, in its own periods."""
        found: dict[str, list[tuple[str, Series]]] = {market: [] for market in MARKETS}
        for file in files:
            with self.blame(file):
                for market, export in self._markets(file).items():
                    series = Series(as_dates(export.dates), export.values[0])
                    priced = np.asarray(series.values.any(axis=1))
                    if zeros := series[~priced]:
                        message = _(
                            "Every price is zero on {days}, so that is taken for no price.",
                            days=date_spans(zeros.dates.tolist()),
                        )
                        self.note(file.name, [Notice(code="zero_prices", message=message)])
                    found[market].append((file.name, series[priced]))
        return found

    def declared(self, files: Iterable[File]) -> Iterator[tuple[str, Series]]:
        for file in files:
            with self.blame(file):
                exports = self._named(file, ["declared"], "energy").values()
            yield from (
                (file.name, Series(as_dates(each.dates), np.nansum(each.values, axis=0))) for each in exports
            )

    def meters(
        self, files: Sequence[File], market: Book, held: Mapping[str, Series] | None = None, *, lone: str = ""
    ) -> dict[str, dict[str, Any]]:
        """`{id: {name?, meter}}`, in the book's periods. `lone` is the id where no column gives one."""
        read: list[tuple[File, Export]] = []
        for file in files:
            with self.blame(file):
                # Read first, as the reader's own fault lists the columns to pick from.
                export = self._export(file, select(file.raw, file.options, self.limits), "energy")
                if not file.options.by and not lone:
                    raise invalid("by", _("is missing. Give the column that names the customers."))
                if export:
                    read.append((file, export))
        if not read:
            return {}
        registers = {file.options.registers for file in files}
        with self.blame(files[0]._replace(name=some_of((file.name for file in files), 1))):
            option = "differences" if "differences" in registers else files[0].options.registers
            loads = checked_loads([each for _file, each in read], option, market.periods, held=held)
        prices = market.real_time_price
        for notice in loads.warnings(
            SpotPrices(dict(zip(prices.dates.tolist(), prices.values, strict=True)), self.currency)
        ):
            if notice.code == "readings_replaced":
                rule = (conflicts := _meter_conflicts(read, market.periods)) and _about_conflicts(conflicts)
                notice = Notice(code=notice.code, message=sentences(notice.message, rule or None))
            self.note(None, [notice])
        dates_read = as_dates(loads.dates)
        return {
            key or lone: ({"name": loads.names[key]} if key in loads.names else {})
            | {"meter": Series(dates_read, energy)[slice(None) if metered.all() else metered]}
            for key, energy, metered in zip(loads.customers, loads.energy, loads.metered, strict=True)
        }

    def curves(self, files: Iterable[File], periods: int) -> dict[str, dict[str, Series]]:
        """Trades with a volume and a price by date. Those of one name in several files are one trade."""
        parts: dict[str, list[tuple[str, Series]]] = {}
        for file in files:
            with self.blame(file):
                curves = read_contract_curves(file.raw, file.options, self.limits, periods)
            self.note(file.name, curves.notices)
            for name, dates, *values in curves.contracts:
                series = Series(as_dates(dates), np.hstack(values))
                if name in NAMELESS:
                    with self.blame(file):
                        _refuse_namesakes(series, parts.get(name, ()))
                parts.setdefault(name, []).append((file.name, series))
        both = {name: self.joined(quoted(name), each, 2 * periods) for name, each in parts.items()}
        return {
            name: {
                "volume": Series(each.dates, each.values[:, :periods]),
                "price": Series(each.dates, each.values[:, periods:]),
            }
            for name, each in both.items()
        }

    def joined(
        self, label: str, parts: Iterable[tuple[str, Series]], periods: int, mean: bool = False
    ) -> Series:
        """Where two differ on a day, the later counts."""
        rows: dict[date, tuple[str, Any]] = {}
        conflicts: dict[tuple[str, str], list[date]] = {}
        for name, series in (each for each in parts if each[1]):
            self.note(name, () if mean else about_splitting(series.periods, periods))
            for day, row in zip(series.dates.tolist(), regrouped(series.values, periods, mean), strict=True):
                if day in rows and not np.allclose(rows[day][1], row, rtol=0, atol=1e-6):
                    conflicts.setdefault((name, rows[day][0]), []).append(day)
                rows[day] = name, row
        if conflicts:
            message = _("Files disagree on {what}. {rule}", what=label, rule=_about_conflicts(conflicts))
            self.note(None, [Notice(code="files_disagree", message=message)])
        return Series.of({day: row for day, (_name, row) in rows.items()}) if rows else EMPTY

    def _markets(self, file: File) -> dict[str, Export]:
        found = self._named(file, [*MARKETS] if file.kind == "prices" else [file.kind], "price")
        for export in found.values():
            if (theirs := currency_of(export.unit)) not in (None, self.currency):
                message = _(
                    "The file is in {theirs} and the book in {ours}. Nothing is converted.",
                    theirs=theirs,
                    ours=self.currency,
                )
                self.note(file.name, [Notice(code="other_currency", message=message)])
        return found

    def _named(
        self, file: File, wanted: list[str], quantity: Quantity, table: Selection | None = None
    ) -> dict[str, Export]:
        """Of several columns, sheets or labels, each series has the one whose words name it alone."""
        is_one_of_several = table is not None
        try:
            table = table or select(file.raw, file.options, self.limits)
            export = self._export(file, table, quantity, is_one_of_several)
        except InvalidInput as error:
            option, choices = (fault := error.faults[0]).pointer[1:], fault.choices
            if option == "column":  # 日前出清电力 may stand beside 日前出清电价
                choices = [each for each in choices if _holds(each, quantity)] or choices
            fitting = {name: [each for each in choices if _named_in(each, wanted) == name] for name in wanted}
            sizes = {*map(len, fitting.values())}
            if option not in ("column", "sheet", "where") or getattr(file.options, option) or max(sizes) != 1:
                raise
            found = dict[str, Export]()
            for name, [choice] in ((name, each) for name, each in fitting.items() if each):
                found |= self._named(
                    file._replace(options=file.options.model_copy(update={option: choice})),
                    [name],
                    quantity,
                    table if option == "column" else None,
                )
            return found
        if not export:
            return {}
        understood = export.understood
        path = PurePath(file.name)
        clues = (
            understood.column,
            *understood.where,
            understood.sheet,
            *export.titles,
            path.name,
            path.parent.name,
        )
        return {next(filter(None, (_named_in(each or "", wanted) for each in clues)), wanted[0]): export}

    def _export(
        self, file: File, table: Selection, quantity: Quantity, is_one_of_several: bool = False
    ) -> Export | None:
        """None if it has no whole day, as today's export has not."""
        try:
            export = read_selection(table, file.options, self.limits, quantity, billing=True)
        except InvalidInput as error:
            detail = error.faults[0].detail
            if is_one_of_several and detail == _(
                "{name} is not a column of values.", name=quoted(file.options.column)
            ):
                return None  # such as tomorrow's real-time prices
            if not detail.startswith(_NO_WHOLE_DAY):
                raise
            self.note(file.name, [Notice(code="file_not_read", message=detail)])
            return None
        self.note(file.name, export.notices)
        if partial := [
            each.date for each in export.skipped if each.reason != _("The file has no rows for it.")
        ]:
            message = _("Days with gaps are skipped: {days}.", days=date_spans(partial, 12))
            self.note(file.name, [Notice(code="days_skipped", message=message)])
        if export.dates:
            return export
        named = {
            day
            for each in dates_within(PurePath(file.name).stem)
            for order, day in each.readings
            if order == "ymd"
        }
        if len(named) != 1 or export.values.shape[1] != 1:
            raise invalid(
                "file", _("It has no dates. Add them, or put the date in the name of a day's file.")
            )
        return replace(export, dates=[date.fromordinal(*named)])


def _refuse_namesakes(curve: Series, earlier: Iterable[tuple[str, Series]]) -> None:
    """Nothing shows whether it is a second contract or a correction of the first."""
    for file, other in earlier:
        days = curve.dates[other.has(curve.dates)]
        if len(days := days[(curve.on(days) != other.on(days)).any(axis=1)]):
            detail = _(
                "It and {file} give different curves for {days}, and name no contract. If they are two "
                "contracts, name each in a column 合约名称. If one corrects the other, remove the older.",
                file=file,
                days=date_spans(days.tolist(), 4),
            )
            raise invalid("file", detail)


def _holds(heading: str, quantity: Quantity) -> bool:
    return (named := quantity_of(heading)) is not None and same_kind(named, quantity)


def _named_in(text: str, series: list[str]) -> str | None:
    """A heading that names both markets holds the spread between them."""
    fitting = [name for name in (MARKETS if series[0] in MARKETS else series) if SERIES[name].fits(text)]
    return fitting[0] if len(fitting) == 1 and fitting[0] in series else None


def _meter_conflicts(read: Sequence[tuple[File, Export]], periods: int) -> dict[tuple[str, str], list[date]]:
    holders: dict[date, list[tuple[str, Export, int]]] = {}
    for file, export in read:
        for index, day in enumerate(export.dates):
            holders.setdefault(day, []).append((file.name, export, index))
    conflicts: dict[tuple[str, str], list[date]] = {}
    for day, every in (each for each in holders.items() if each[1][1:]):
        known: dict[str, tuple[str, Any]] = {}
        for name, export, index in every:
            loads: dict[str, Any] = {}
            for meter, row in zip(export.meters, regrouped(export.values[:, index], periods), strict=True):
                loads[meter.customer] = loads.get(meter.customer, 0) + row
            for earlier in {
                known[key][0]
                for key in known.keys() & loads
                if (abs(known[key][1] - loads[key]) > 1e-9).any()
            }:
                conflicts.setdefault((name, earlier), []).append(day)
            known |= {key: (name, row) for key, row in loads.items() if not np.isnan(row).all()}
    return conflicts


def _about_conflicts(conflicts: Mapping[tuple[str, str], list[date]]) -> str:
    pairs = (
        _("{later} over {earlier} on {days}", later=later, earlier=earlier, days=date_spans(days, 4))
        for (later, earlier), days in conflicts.items()
    )
    return _(
        "The file that is listed later, or whose name comes later, is taken: {pairs}.", pairs=some_of(pairs)
    )
