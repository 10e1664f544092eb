"""What the service says of the books that it keeps."""

from datetime import date, datetime
from typing import Annotated, Any

from dualtier.documents.fields import COUNT, PURE, Answer, about
from dualtier.documents.findings import Notice


class BookRecord(Answer):
    """A stored book."""

    id: Annotated[str, about("Give this as a job's `book_id`.")]
    name: Annotated[str, about("The book's name.")]
    version: Annotated[int, about("It rises by 1 with each change. In quotes, it is the `ETag`.", PURE)]
    created_at: Annotated[datetime, about("When it was stored, in UTC.")]
    changed_at: Annotated[datetime, about("When it last changed, in UTC.")]
    periods: Annotated[int, about("Of a day. They never change.", COUNT)]
    readings: Annotated[int, about("The values of all its series, which the limits count.", COUNT)]


class Span(Answer):
    """Days that follow each other with no gap."""

    start: Annotated[date, about("The first.")]
    end: Annotated[date, about("The last.")]


class Coverage(Answer):
    """The dates that a book's series cover."""

    real_time_price: Annotated[list[Span], about("Every later day is open.")]
    day_ahead_price: Annotated[list[Span], about("Of the day-ahead prices.")]
    declared: Annotated[list[Span], about("Of the energy bought day-ahead.")]
    meters: Annotated[list[Span], about("Those on which any customer has a reading.")]
    customers: Annotated[dict[str, list[Span]], about("Of each customer's meter, by id.")]


class StoredBook(BookRecord):
    """A stored book, with its document."""

    dates: Annotated[Coverage, about("What its series cover, whichever readings were asked for.")]
    book: Annotated[dict[str, Any], about("A `Book`, with only the readings that were asked for.")]


class BookParts(Answer):
    """Parts of a book that a change touched."""

    real_time_price: Annotated[list[date], about("Its days.")] = []
    day_ahead_price: Annotated[list[date], about("Its days.")] = []
    declared: Annotated[list[date], about("Its days.")] = []
    meters: Annotated[dict[date, int], about("By day, how many customers' readings.", COUNT)] = {}
    metered: Annotated[list[str], about("The ids of those customers.")] = []
    customers: Annotated[list[str], about("The ids of customers, for their names and terms.")] = []
    trades: Annotated[list[str], about("Their ids.")] = []
    fields: Annotated[list[str], about("The book's other fields, such as `rules`.")] = []


class BookChange(BookRecord):
    """A book after a change, and what that change did."""

    changed: Annotated[bool, about("False if the book already held all of it. `version` then stays.")]
    added: Annotated[BookParts, about("What is new.")]
    corrected: Annotated[BookParts, about("What was there with other values.")]
    removed: Annotated[BookParts, about("What is gone.")]
    warnings: Annotated[list[Notice], about("About what was sent, and terms and trades if they changed.")]
