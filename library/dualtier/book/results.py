"""What the results of a book's jobs share."""

from typing import Annotated, Any, Literal

import numpy as np

from dualtier.book.schema import Book
from dualtier.documents.fields import ENERGY, FRACTION, TOTAL, Answer, about
from dualtier.documents.findings import Notice
from dualtier.documents.results import VERSION, Result
from dualtier.settlement.cover import CoverTest


class BookResult(Result):
    book_name: Annotated[str, about("The book's name.")]
    currency: Annotated[str, about("The book's currency.")]
    version: Annotated[str, about("The version of dualtier that made it.")]
    warnings: Annotated[list[Notice], about("What deserves a second look.")]


def labels(book: Book) -> dict[str, Any]:
    """The fields of a `BookResult` that say what it is of."""
    return {"book_name": book.name, "currency": book.currency, "version": VERSION}


class CoverOutcome(Answer):
    """One rule on cover in one month. A cell is one window, or one period of it."""

    over: Annotated[Literal["month", "ten_days", "day"], about("The rule's window.")]
    by_period: Annotated[bool, about("Whether each period is tested apart.")]
    min: Annotated[float, about("The least cover that is free of recovery.", FRACTION)]
    max: Annotated[float | None, about("The most, if there is a limit.", FRACTION)]
    short: Annotated[
        float, about("To be bought, for no cell to be under the band at its expected load.", ENERGY)
    ]
    long: Annotated[float, about("To be sold, for no cell to be over it.", ENERGY)]
    short_by_period: Annotated[list[float] | None, about("`short`, if the rule is by period.", ENERGY)]
    long_by_period: Annotated[list[float] | None, about("`long`, if the rule is by period.", ENERGY)]
    recovery: Annotated[float, about("What the rule recovers. 0 in a month that is not charged.", TOTAL)]

    @classmethod
    def of(cls, test: CoverTest, *, is_charged: bool = True) -> "CoverOutcome":
        rule, load = test.rule, test.load.mean(axis=0)
        gaps = {"long": 0 * load[0]} | {
            limit.name: np.maximum(limit.gap(load, test.contracted), 0).sum(axis=0) for limit in rule.limits()
        }
        return cls(
            over=rule.over,
            by_period=rule.by_period,
            min=rule.min,
            max=rule.max,
            short=gaps["short"].sum(),
            long=gaps["long"].sum(),
            short_by_period=gaps["short"].tolist() if rule.by_period else None,
            long_by_period=gaps["long"].tolist() if rule.by_period else None,
            recovery=test.recovery.mean() if is_charged else 0,
        )
