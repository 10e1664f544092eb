"""JSON values as YAML with comments."""

import io
import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from dualtier.documents.findings import pointer

# Any other text is quoted, so that no reader takes it for a number, or its punctuation for a slip.
_SAFE_UNQUOTED = re.compile(r"(?!(?:y|n|yes|no|on|off)$)(?:[^\W\d]|/)[\w./-]*(?: [\w./-]+)*", re.IGNORECASE)


def commented_yaml(document: dict[str, Any], comments: Mapping[str, str]) -> str:
    """Each comment stands above the field that its pointer names."""
    yaml, text = YAML(), io.StringIO()
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.width = 200  # so that a day of prices or bands takes few lines
    yaml.dump(_commented(document, comments, "", 0), text)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def _commented(value: Any, comments: Mapping[str, str], place: str, indent: int) -> Any:
    node: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        node = CommentedMap()
        for key, member in value.items():
            node[_text(key)] = _commented(member, comments, place + pointer(key), indent + 2)
            if comment := comments.get(place + pointer(key)):
                node.yaml_set_comment_before_after_key(key, before=comment, indent=indent)
        on_one_line = "file" not in value and not any(field.startswith(f"{place}/") for field in comments)
    elif isinstance(value, list):
        node = CommentedSeq(
            _commented(item, comments, place + pointer(index), indent + 2) for index, item in enumerate(value)
        )
        on_one_line = not any(isinstance(item, dict | list) for item in value)
    else:
        return _text(value) if isinstance(value, str) else value
    if on_one_line:
        node.fa.set_flow_style()
    return node


def _text(text: str) -> str:
    return text if _SAFE_UNQUOTED.fullmatch(text) else DoubleQuotedScalarString(text)
