"""A made-up desk, in the middle of May 2026: its book, next month's offers, and some prospects."""

from pathlib import Path
from typing import Any, NamedTuple

from dualtier.book.schema import Book
from dualtier.files.book.offers_table import read_offers
from dualtier.files.book.reader import files_at, read, read_prospects
from dualtier.files.tables.schema import ImportOptions

DESK = Path(__file__).with_name("made-up-desk")


class Desk(NamedTuple):
    book: Book
    offers: dict[str, dict[str, Any]]
    prospects: dict[str, dict[str, Any]]


def made_up_desk() -> Desk:
    book = read(DESK / "book.yaml")
    prospects = files_at("meters", "prospects.csv", ImportOptions(by="户号"), DESK)
    return Desk(
        book, read_offers((DESK / "offers.csv").read_bytes(), book)[0], read_prospects(prospects, book)[0]
    )
