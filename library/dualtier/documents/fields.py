"""The base of every document, and the kinds of value that its fields hold."""

import re
import unicodedata
from datetime import date, datetime
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from dualtier.documents.messages import _

PRICE = "currency/MWh"
ENERGY = "MWh"
MONEY = "currency/day"
TOTAL = "currency"
FRACTION = "fraction of 1"
PURE = "pure number"
COUNT = "count"
SECONDS = "seconds"

# Far beyond any market in any currency, and far short of where products of them overflow.
LARGEST = 1e9
SMALLEST = 1e-9

# The ways to give a field that takes more than one.
AS_NUMBER = "<number>"
AS_LIST = "<list>"
AS_OBJECT = "<object>"
AS_FALSE = "<false>"


class Document(BaseModel):
    """What a user writes. Unknown fields are refused, so that a misspelt one cannot pass for a default."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class Answer(BaseModel):
    """What dualtier writes. Unknown fields are passed over, so that a newer server's can be read."""

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, json_schema_serialization_defaults_required=True
    )


def about(description: str, unit: str | None = None) -> Any:
    """A field's entry in the API's documentation."""
    return Field(description=f"{description} Unit: {unit}." if unit else description)


def when_given(description: str, unit: str | None = None) -> Any:
    """`about`, for a field that is left out of JSON while it is null."""
    return Field(description=about(description, unit).description, exclude_if=lambda value: value is None)


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise ValueError(_("holds a line break or another control character. Remove it."))
    if not text.strip():
        raise ValueError(_("is blank. Give a name."))
    return text


def _iso_date(value: object) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    if not isinstance(value, str) or not re.fullmatch(r"\d{4}-\d\d-\d\d", value, re.ASCII):
        raise ValueError(_("is not a date. Write it as text, year first, such as 2026-03-01."))
    try:
        return date.fromisoformat(value)
    except ValueError:
        raise ValueError(
            _("{value} is not in the calendar. Write it as year-month-day.", value=value)
        ) from None


def _year_month(text: str) -> str:
    if not re.fullmatch(r"[12]\d{3}-(0[1-9]|1[0-2])", text, re.ASCII):
        raise ValueError(_("is not a month. Write it as year-month, such as 2026-07."))
    return text


def _number_or_list(value: object) -> str:
    return AS_LIST if isinstance(value, list | tuple | np.ndarray) else AS_NUMBER


def form_of(value: object) -> str:
    """For a field that takes a number, a list or an object."""
    return (
        AS_NUMBER
        if isinstance(value, int | float | str | None)
        else AS_LIST
        if isinstance(value, list | tuple)
        else AS_OBJECT
    )


_Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Number = Annotated[_Finite, Field(ge=-LARGEST, le=LARGEST)]
NonNegative = Annotated[_Finite, Field(ge=0, le=LARGEST)]
Positive = Annotated[_Finite, Field(ge=SMALLEST, le=LARGEST)]
Yearly = Annotated[_Finite, Field(ge=0, le=LARGEST * 1e6)]
Share = Annotated[_Finite, Field(ge=0, le=1)]
PositiveShare = Annotated[_Finite, Field(ge=SMALLEST, le=1)]
ShareBelowOne = Annotated[_Finite, Field(ge=0, lt=1)]
ShareUpToTwo = Annotated[_Finite, Field(ge=0, le=2)]
AtMostOne = Annotated[_Finite, Field(ge=-LARGEST, le=1)]
Name = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_one_line)]
Date = Annotated[date, BeforeValidator(_iso_date)]
YearMonth = Annotated[str, Field(strict=True), AfterValidator(_year_month)]

_Item = TypeVar("_Item")
NonEmpty = Annotated[list[_Item], Field(min_length=1)]
OneOrSeries = Annotated[
    Annotated[_Item, Tag(AS_NUMBER)] | Annotated[list[_Item], Tag(AS_LIST)],
    Discriminator(_number_or_list),
]
OneOrTable = Annotated[
    Annotated[_Item, Tag(AS_NUMBER)] | Annotated[list[list[_Item]], Tag(AS_LIST)],
    Discriminator(_number_or_list),
]
