"""A series: a row of periods for each of its dates, which may have gaps. In JSON, {date: [numbers]}."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, GetCoreSchemaHandler, ValidationError
from pydantic_core import CoreSchema, core_schema

from dualtier.documents.fields import Date, Number
from dualtier.documents.messages import _
from dualtier.documents.shapes import Dates, DaysByPeriods, Flags, as_dates

# Only a day's first bad value is reported, or a book that was saved as text would have millions of faults.
Rows = dict[Date, Annotated[list[Number], Field(min_length=1, fail_fast=True)]]


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    dates: Dates
    values: DaysByPeriods

    @classmethod
    def of(cls, rows: Mapping[date, Sequence[float]]) -> Self:
        days = sorted(rows)
        values = np.array([rows[day] for day in days], dtype=float) if days else np.empty((0, 0))
        return cls(as_dates(days), values)

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, days: Flags | slice) -> "Series":
        return Series(self.dates[days], self.values[days])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.dates.tobytes())

    def __repr__(self) -> str:
        span = f" of {self.periods} periods, {self.dates[0]} to {self.dates[-1]}" if self else ""
        return f"<Series: {len(self)} days{span}>"

    @property
    def periods(self) -> int:
        return int(self.values.shape[1])

    def has(self, days: Dates) -> Flags:
        if not self:
            return np.zeros(len(days), dtype=bool)
        return np.asarray(self.dates.take(self.dates.searchsorted(days), mode="clip") == days)

    def on(self, days: Dates, otherwise: Any = 0.0) -> DaysByPeriods:
        """Its rows for these days, and `otherwise`, which may have leading axes, for those that it lacks."""
        if not self:
            return np.asarray(np.zeros((len(days), 1)) + otherwise)
        rows = self.dates.searchsorted(days).clip(max=len(self) - 1)
        return np.asarray(np.where((self.dates[rows] == days)[:, None], self.values[rows], otherwise))

    def before(self, day: np.datetime64) -> "Series":
        return self[: self.dates.searchsorted(day)]

    def updated(self, newer: "Series") -> "Series":
        """With the days of both. Where both have one, the newer stands."""
        if not self or not newer:
            return self or newer
        dates, rows = np.unique(np.concatenate([newer.dates, self.dates]), return_index=True)
        return Series(dates, np.concatenate([newer.values, self.values])[rows])

    def to_json(self) -> dict[str, list[float]]:
        return dict(zip(self.dates.astype(str).tolist(), self.values.tolist(), strict=True))

    @classmethod
    def __get_pydantic_core_schema__(cls, _source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        dump = core_schema.plain_serializer_function_ser_schema(
            cls.to_json, return_schema=handler.generate_schema(dict[str, list[float]])
        )
        rows = handler.generate_schema(Rows)
        return core_schema.no_info_wrap_validator_function(cls._checked, rows, serialization=dump)

    @classmethod
    def _checked(cls, given: object, check_rows: Callable[[object], dict[date, list[float]]]) -> "Series":
        if isinstance(given, Series):
            return given
        rows = check_rows(given)
        for usual, _count in Counter(map(len, rows.values())).most_common(1):
            if odd := next((day for day, row in rows.items() if len(row) != usual), None):
                detail = _(
                    "has {count} values, but the other days have {usual}. Give one for each period.",
                    count=len(rows[odd]),
                    usual=usual,
                )
                error: Any = {
                    "type": "value_error",
                    "loc": (str(odd),),
                    "input": None,
                    "ctx": {"error": ValueError(detail)},
                }
                raise ValidationError.from_exception_data("Series", [error])
        return cls.of(rows)


EMPTY = Series.of({})
