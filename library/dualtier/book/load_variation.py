"""How far a load strays from its forecast, judged by its own past."""

import numpy as np

from dualtier.book.schema import Book
from dualtier.documents.shapes import Dates, DaysByPeriods


class LoadVariation:
    def __init__(self, book: Book) -> None:
        self._book = book

    def margin(self, days: Dates, load: DaysByPeriods) -> DaysByPeriods:
        """Half the width of the band that holds 80% of outcomes."""
        ahead = np.maximum((days - self._book.first_unmetered_day).astype(float) + 1, 0)
        return np.asarray(np.abs(load) * ((ahead > 0) * np.sqrt(0.08**2 + 0.02**2 * ahead))[:, None])
