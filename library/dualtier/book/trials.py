"""What the records of a book's own past share."""

from collections.abc import Callable

import numpy as np

from dualtier.book.schema import Book
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Dates, Floats
from dualtier.optimization.progress import Watch

FEWEST_DAYS = 7  # of readings, before a trial is made on them
_FEWEST_WEEKS = 3


def walk_forward(trial: Callable[[np.datetime64], object], days: Dates, watch: Watch) -> list[Notice]:
    """Make each day's trial, until told to stop. Then there is a warning."""
    for done, day in enumerate(days, 1):
        trial(day)
        watch.tell_fraction(done / len(days))
        if watch.stop_reason and done < len(days):
            return watch.cut_short(done, len(days), _("trials on the book's past"))
    return []


def with_readings(book: Book) -> Book:
    """Without the customers who have none yet: a trial has no `expected_energy` to forecast them by."""
    return book.changed(customers={key: each for key, each in book.customers.items() if each.meter})


def standard_error(days: Dates, amounts: Floats, sizes: Floats) -> float | None:
    """Of Σ amounts / Σ sizes. Days that lie together are alike, so each week counts as one observation."""
    weeks, week = np.unique(days.astype("datetime64[W]"), return_inverse=True)
    if len(weeks) < _FEWEST_WEEKS or not sizes.sum():
        return None
    residuals = np.bincount(week, amounts - sizes * amounts.sum() / sizes.sum())
    return float(residuals.std(ddof=1) * np.sqrt(len(weeks)) / abs(sizes.sum()))
