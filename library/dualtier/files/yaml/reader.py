"""A document in YAML, as JSON values. What a field holds decides how its text is read."""

import json
import re
from collections.abc import Iterator
from copy import copy
from math import inf
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError, SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.files.tables.formats.encodings import decode
from dualtier.files.tables.schema import LOCAL_LIMITS, Limits
from dualtier.files.yaml import keyboard
from dualtier.files.yaml.places import TEXT, UNKNOWN, Places

_TAG = "tag:yaml.org,2002:"
_CELLS_A_VALUE = 10  # what a value costs to parse, against a cell of a table

_PLAIN_VALUE = re.compile(r"[-+]?\.?\d[\d.e+-]*|true|false|null", re.ASCII | re.IGNORECASE)
_SPACES = keyboard.ODD_SPACES
# In a name, these are no part of it: quotes around it, a space at its ends, and a comment after it.
_AROUND_TEXT = re.compile(rf"^[“‘＂＇](?=.*[”’＂＇“‘]$)|^[{_SPACES}]|[{_SPACES}]+(?:$|[#＃])|(?<= )＃")
_BETWEEN_ITEMS = re.compile("^[“”‘’](?=.*[，、；\"'])|[，、；]")
_BETWEEN_FIELDS = re.compile(r"[，；](?=\s*[a-z_]+：)")


class _DatesAsText(SafeConstructor):
    """As in JSON, so that a wrong date is a fault of its field and not of the file."""


_DatesAsText.add_constructor(_TAG + "timestamp", SafeConstructor.construct_yaml_str)


def parse_yaml(raw: bytes, places: Places, limits: Limits = LOCAL_LIMITS) -> Any:
    most = limits.cells // _CELLS_A_VALUE
    try:
        text = re.sub(r"\r\n?", "\n", decode(raw)[0])
    except InvalidInput as error:
        raise _invalid(error.faults[0].detail) from None
    try:
        if max(map(text.count, ",[{\n")) > most:
            raise _too_large(most, limits)
        if (root := (yaml := _parser()).compose(text)) is None:
            raise _invalid(_("It holds nothing: it is empty, or all comments."))
        values, characters = _size(root, {})
        if values > most or characters > limits.file_bytes:
            raise _too_large(most, limits)
        document = yaml.constructor.construct_document(_Typing(text, yaml, places).typed(root, ""))
        # The trip through JSON refuses what JSON cannot hold.
        return json.loads(json.dumps(document))
    except InvalidInput:
        raise
    except MarkedYAMLError as error:
        raise _invalid(_explained(error, text)) from None
    except (YAMLError, TypeError, ValueError, LookupError, AssertionError, RecursionError):
        raise _invalid(_("Not plain YAML of text, numbers, lists and mappings.")) from None


class _Typing:
    """Copies a tree of nodes, so that each alias is read as its own place requires."""

    def __init__(self, text: str, yaml: YAML, places: Places) -> None:
        self._text, self._resolver, self._places = text, yaml.resolver, places

    def typed(self, node: Node, place: str, within: Node | None = None) -> Node:
        node = copy(node)
        if isinstance(node, MappingNode):
            node.value = list(self._members(node, place))
        elif isinstance(node, SequenceNode):
            inner = f"{place}/*" if f"{place}/*" in self._places.known else place
            node.value = [self.typed(item, inner, node) for item in node.value]
        elif (
            isinstance(node, ScalarNode) and not node.style and place != UNKNOWN and node.tag != _TAG + "null"
        ):
            in_list = isinstance(within, SequenceNode)
            if (
                place == TEXT
                or place in self._places.text
                or (in_list and place in self._places.lists_of_text)
            ):
                self._keep_text(node, in_brackets=in_list and bool(getattr(within, "flow_style", False)))
            elif place not in self._places.as_typed:
                self._read_value(node)
        return node

    def _members(self, node: MappingNode, place: str) -> Iterator[tuple[Node, Node]]:
        by_own_keys = any(f"{place}/*" in each for each in (self._places.known, self._places.as_typed))
        for key, value in node.value:
            if not isinstance(key, ScalarNode) or key.tag == _TAG + "merge":
                yield key, self.typed(value, place)
                continue
            key = copy(key)
            if by_own_keys:
                inner = f"{place}/*"
                if not key.style and value.tag == _TAG + "null":  # the value is still in the key
                    self._refuse_lookalikes(key)
                self._keep_text(key, in_brackets=bool(node.flow_style))
            else:
                inner = self._places.inside(place, key.value)
                if not key.style and place not in (TEXT, UNKNOWN):
                    self._refuse_lookalikes(key)
                    key.value = keyboard.as_half_width(key.value)
                    inner = self._places.inside(place, key.value)
                key.tag = _TAG + "str"
            if (
                inner in self._places.known
                and node.flow_style
                and isinstance(value, ScalarNode)
                and not value.style
            ):
                self._refuse(value, _BETWEEN_FIELDS)
            yield key, self.typed(value, inner)

    def _keep_text(self, node: ScalarNode, *, in_brackets: bool) -> None:
        node.tag = _TAG + "str"
        if not node.style:
            self._refuse(node, _AROUND_TEXT)
            if in_brackets:
                self._refuse(node, _BETWEEN_ITEMS)

    def _read_value(self, node: Node) -> None:
        if node.value.isascii():
            return
        plain = keyboard.as_half_width(node.value).strip()
        if _PLAIN_VALUE.fullmatch(plain) or re.fullmatch(r"[a-z_]+", plain):
            node.value, node.tag = plain, self._resolver.resolve(ScalarNode, plain, (True, False))
        else:
            self._refuse_lookalikes(node)

    def _refuse_lookalikes(self, node: Node) -> None:
        for index in keyboard.lookalikes(self._source(node)):
            raise _invalid(keyboard.complaint(self._text, node.start_mark.index + index))

    def _refuse(self, node: Node, pattern: re.Pattern[str]) -> None:
        if match := pattern.search(self._source(node)):
            raise _invalid(keyboard.complaint(self._text, node.start_mark.index + match.start()))

    def _source(self, node: Node) -> str:
        return self._text[node.start_mark.index : node.end_mark.index]


def _parser() -> YAML:
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _DatesAsText
    return yaml


def _size(node: Node, known: dict[int, tuple[int, int]]) -> tuple[int, int]:
    """Its values and characters with every alias written out, which a few lines can make billions."""
    if isinstance(node, ScalarNode):
        return 1, len(node.value)
    if id(node) not in known:
        children = (
            [each for pair in node.value for each in pair] if isinstance(node, MappingNode) else node.value
        )
        sizes = [_size(child, known) for child in children]
        known[id(node)] = 1 + sum(size[0] for size in sizes), sum(size[1] for size in sizes)
    return known[id(node)]


def _explained(error: MarkedYAMLError, text: str) -> str:
    mark = error.problem_mark or error.context_mark
    place = {"line": mark.line + 1, "column": mark.column + 1}
    if isinstance(error, DuplicateKeyError):
        return _("Line {line}, column {column} has a duplicate key. Keep the one that you mean.", **place)
    culprit = keyboard.culprit(text, mark.line, lambda retyped: _first_bad_line(retyped) > mark.line)
    if culprit is not None:
        return keyboard.complaint(text, culprit)
    lines = text.split("\n", mark.line + 1)[: mark.line + 1]
    for number, line in enumerate(lines[-2:], max(len(lines) - 1, 1)):  # the parser stumbles a line later
        if colon := re.match(r"[ -]*[a-z_]+:(?=\S)", line):
            return _(
                "Line {line}, column {column} needs a space after the colon.", line=number, column=colon.end()
            )
    if line[mark.column : mark.column + 1] == "\t":
        return _("Line {line}, column {column} has a tab, which YAML does not allow. Type spaces.", **place)
    return _(
        "Not valid YAML at line {line}, column {column}, near {near}. "
        "Indent with spaces, put a space after each colon, and close each bracket and quote.",
        near=quoted(line[max(0, mark.column - 20) : mark.column + 20].strip()),
        **place,
    )


def _first_bad_line(text: str) -> float:
    try:
        _parser().compose(text)
    except MarkedYAMLError as error:
        return float((error.problem_mark or error.context_mark).line)
    except (YAMLError, RecursionError):
        return 0
    return inf


def _too_large(most: int, limits: Limits) -> InvalidInput:
    detail = _("It has over {most:,} values, which is too many for YAML. Use JSON or a workbook.", most=most)
    return _invalid(limits.naming("cells", detail))


def _invalid(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=detail)])
