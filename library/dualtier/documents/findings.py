"""Findings about input and plans: faults stop a job, violations a plan, and notices nothing."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import Field, model_validator

from dualtier.documents.fields import Answer, about, when_given
from dualtier.documents.messages import Message, Text, _, located, named

# How far a tariff or a utility may pass its limit and still count as inside it.
TOLERANCE = 1e-9

_MOST_FAULTS = 10


def pointer(*path: str | int) -> str:
    """The JSON pointer (RFC 6901) of a path."""
    escaped = "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in path)
    return escaped.encode(errors="backslashreplace").decode()  # JSON keys may hold half a character


def keys_of(pointer: str) -> list[str]:
    return [key.replace("~1", "/").replace("~0", "~") for key in pointer.split("/")[1:]]


Choices = Annotated[
    list[str],
    Field(
        description="Values that can be sent as the option concerned. Left out if there are none to offer.",
        exclude_if=lambda choices: not choices,
    ),
]


def place_name(pointer: str, label: str | None) -> str:
    """What stands before a finding: in English its pointer, and in Chinese its label if it has one."""
    if not pointer or not label or label == pointer:
        return pointer
    return named(pointer, label)


class Fault(Answer):
    """One thing that is wrong with the input."""

    pointer: Annotated[str, about("Where it is, as a JSON pointer. Empty for the whole document.")]
    detail: Annotated[Text, about("What is wrong, and what to do about it.")]
    choices: Choices = []
    label: Annotated[Text | None, when_given("What a trader calls that place, if it has a name.")] = None

    def under(self, prefix: str) -> "Fault":
        """The same fault, as seen from a document that holds this one at `prefix`."""
        return self.model_copy(update={"pointer": prefix + self.pointer})

    def __hash__(self) -> int:
        return hash((self.pointer, self.detail))

    @property
    def text(self) -> str:
        return located(place_name(self.pointer, self.label), self.detail)

    def __str__(self) -> str:
        return str(self.text)


Wording = Annotated[
    dict[str, Any] | None,
    Field(
        description="The template and values of `message`, for dualtier's own use in translating it.",
        exclude_if=lambda wording: wording is None,
        repr=False,
    ),
]


class Worded(Answer):
    """An answer whose `message` can still be translated after it has been stored, by its `wording`."""

    @model_validator(mode="before")
    @classmethod
    def _pair_message_with_wording(cls, fields: Any) -> Any:
        match fields:
            case {"message": Message() as message}:
                return fields | {"wording": message.to_json()}
            case {"wording": {"template": str(), "values": dict()} as wording}:
                return fields | {"message": Message.from_json(wording)}
        return fields


class Notice(Worded):
    """A warning: something legal that deserves a second look."""

    code: Annotated[str, about("A stable name for the kind of warning.")]
    message: Annotated[Text, about("What was noticed, and what to do about it.")]
    pointer: Annotated[str | None, about("The field of the scenario that it concerns, if one.")] = None
    option: Annotated[str | None, when_given("The option of an import that would change it, if one.")] = None
    choices: Choices = []
    wording: Wording = None

    def __hash__(self) -> int:
        return hash((self.code, self.message, self.pointer))


class Violation(Worded):
    """A rule of the model that a plan breaks."""

    constraint: Annotated[str, about("The scenario's field that sets the rule, such as `min_utility`.")]
    amount: Annotated[float, about("By how much the rule is missed.", "as `unit` says")]
    unit: Annotated[str, about("The unit of `amount`.")]
    message: Annotated[Text, about("The same in words.")]
    customer: Annotated[str | None, about("The customer class concerned, if one.")] = None
    package: Annotated[str | None, about("The package concerned, if one.")] = None
    contract: Annotated[str | None, about("The contract concerned, if one.")] = None
    period: Annotated[int | None, about("The period concerned, if one.", "periods from midnight")] = None
    conflicts_with: Annotated[list[str], about("The constraints that keep this one from being met.")] = []
    wording: Wording = None


def first_faults(faults: Iterable[Fault]) -> Iterator[Fault]:
    """One slip may be repeated for every customer, and would bury all others."""
    found = list(faults)
    yield from found[:_MOST_FAULTS]
    if rest := found[_MOST_FAULTS:]:
        detail = _("has the first of {count:,} more faults like those listed.", count=len(rest))
        yield Fault(pointer=rest[0].pointer, detail=detail)
