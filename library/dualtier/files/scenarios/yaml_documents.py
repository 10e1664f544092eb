"""YAML as JSON values, and JSON values as YAML with comments."""

import io
import json
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault, pointer
from dualtier.files.tables.formats.encodings import decode


class _DatesAsText(SafeConstructor):
    """As in JSON, so that a wrong date is a fault of its field and not of the file."""


_DatesAsText.add_constructor("tag:yaml.org,2002:timestamp", SafeConstructor.construct_yaml_str)


def parse_yaml(raw: bytes) -> Any:
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _DatesAsText
    try:
        # The trip through JSON gives each alias its own copy, and refuses what JSON cannot hold.
        return json.loads(json.dumps(yaml.load(decode(raw)[0])))
    except InvalidInput as error:
        detail = error.faults[0].detail
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        detail = (
            f"Not valid YAML at line {mark.line + 1}, column {mark.column + 1}: {error.problem}. "
            "Indent with spaces, and put a space after each colon."
        )
    except (YAMLError, TypeError, ValueError, RecursionError) as error:
        detail = f"Not plain YAML of text, numbers, lists and mappings: {error}."
    raise InvalidInput([Fault(pointer="", detail=detail)])


def commented_yaml(document: dict[str, Any], comments: Mapping[str, str]) -> str:
    """Each comment stands above the field that its pointer names."""
    yaml, text = YAML(), io.StringIO()
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.width = 110
    yaml.dump(_commented(document, comments, "", 0), text)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def _commented(value: Any, comments: Mapping[str, str], place: str, indent: int) -> Any:
    node: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        node = CommentedMap()
        for key, member in value.items():
            node[key] = _commented(member, comments, place + pointer(key), indent + 2)
            if comment := comments.get(place + pointer(key)):
                node.yaml_set_comment_before_after_key(key, before=comment, indent=indent)
        on_one_line = "file" not in value and not any(field.startswith(f"{place}/") for field in comments)
    elif isinstance(value, list):
        node = CommentedSeq(
            _commented(item, comments, place + pointer(index), indent + 2) for index, item in enumerate(value)
        )
        on_one_line = not any(isinstance(item, dict) for item in value)
    else:
        return value
    if on_one_line:
        node.fa.set_flow_style()
    return node
