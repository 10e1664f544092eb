"""What a caller may set about any job."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from dualtier.documents.arrays import without_arrays
from dualtier.documents.errors import refuse
from dualtier.documents.fields import PURE, SECONDS, Document, Positive, about
from dualtier.documents.findings import Fault
from dualtier.documents.validation import check_types


class JobOptions(Document):
    """A subclass is checked against the document that its kind of job reads: a scenario or a book."""

    # Fields that may hold a whole book. The service keeps them for the worker, and a job does not show them.
    bulky: ClassVar[frozenset[str]] = frozenset()

    seed: Annotated[
        int,
        Field(strict=True, ge=0, lt=2**63),
        about("Starts the job's random numbers, if it draws any. The same seed gives the same result.", PURE),
    ] = 0
    time_limit_seconds: Annotated[
        Positive | None,
        about(
            "Stop after this long, with the best so far or the part that is done. "
            "If absent, only a service's own limit holds.",
            SECONDS,
        ),
    ] = None

    @classmethod
    def checked(cls, document: Any, /, **given: Any) -> Self:
        refuse(cls.document_faults(document))
        plain, _dates = without_arrays(cls, given, cls.table_dates(document))
        options = check_types(cls, plain)
        refuse(options.faults(document))
        return options

    @classmethod
    def table_dates(cls, document: Any, /) -> Sequence[date] | None:
        """The days that an option's table must have, if it does not name its own."""
        return None

    @classmethod
    def document_faults(cls, document: Any, /) -> Iterator[Fault]:
        """What a sound document may still lack for this kind of job."""
        return iter(())

    def faults(self, document: Any, /) -> Iterator[Fault]:
        """What is wrong with the options for this document."""
        return iter(())
