"""The first pass over a document: names, types and ranges, with every fault reported together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import explain, suggestion
from dualtier.documents.fields import AS_FALSE, AS_LIST, AS_NUMBER, AS_OBJECT
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _

_Model = TypeVar("_Model", bound=BaseModel)

# A price history saved as text has the same fault 17,000 times, which would bury every other.
_MOST_ALIKE = 50


def check_types(model: type[_Model], value: object) -> _Model:
    """Build the document, or raise `InvalidInput`."""
    try:
        return model.model_validate(value)
    except ValidationError as error:
        raise InvalidInput(_faults(model, error.errors(include_url=False))) from None


def _faults(model: type[BaseModel], errors: list[ErrorDetails]) -> Iterator[Fault]:
    alike: Counter[tuple[str, str]] = Counter()
    for error in errors:
        path, owner = _follow(model, error["loc"])
        series = list(path)
        while series and isinstance(series[-1], int):
            series.pop()
        kind = (pointer(*series), error["type"])
        alike[kind] += 1
        if alike[kind] <= _MOST_ALIKE:
            yield _fault(error, path, owner)
    for (place, _kind), count in alike.items():
        if count > _MOST_ALIKE:
            detail = _(
                "has {count} more values with the same fault as those listed.", count=count - _MOST_ALIKE
            )
            yield Fault(pointer=place, detail=detail)


def _fault(error: ErrorDetails, path: list[str | int], owner: type[BaseModel]) -> Fault:
    match error["type"]:
        case "extra_forbidden":
            detail = _(
                "is not a known field. {suggestion}", suggestion=suggestion(path[-1], owner.model_fields)
            )
        case "union_tag_invalid" | "union_tag_not_found":
            path, detail = [*path, error["ctx"]["discriminator"].strip("'")], explain(error)
        case "model_type" if not path:
            detail = _("The document must be a JSON object, in {{ and }}.")
        case _:
            detail = explain(error)
    return Fault(pointer=pointer(*path), detail=detail)


def _follow(root: type[BaseModel], location: Sequence[str | int]) -> tuple[list[str | int], type[BaseModel]]:
    """The path in the user's document, and the model whose field it ends in.

    Pydantic's location also names the member of each union that it passed through, which is left out.
    """
    path: list[str | int] = []
    owner, ahead, is_keyed = root, [root], False
    for key in location:
        if len(ahead) > 1:
            ahead = [model for model in ahead if _is_tagged(model, key)]
        elif key not in (AS_NUMBER, AS_LIST, AS_OBJECT, AS_FALSE, "[key]"):
            path.append(key)
            if is_keyed:  # by ids, which are no fields
                is_keyed = False
            elif ahead and isinstance(key, str):
                owner, field = ahead[0], ahead[0].model_fields.get(key)
                ahead = list(_models_in(field.annotation)) if field else []
                is_keyed = field is not None and get_origin(field.annotation) is dict
    return path, owner


def _is_tagged(model: type[BaseModel], tag: str | int) -> bool:
    return any(get_args(field.annotation) == (tag,) for field in model.model_fields.values())


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
