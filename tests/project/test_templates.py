"""No fault, warning, violation or refusal is built from English that the catalogue cannot translate."""

import ast
import re

import pytest

from tests.support.cases import ROOT

# Where each takes its words: by keyword, or at this position.
KEYWORDS = {"detail", "message", "reason"}
POSITIONS = {
    **dict.fromkeys(("BindingLimit", "Fault", "JobError", "Notice", "SkippedDay", "Violation")),
    **dict.fromkeys(("BadParameter", "NoFeasiblePlan", "SolverFailure", "Unreachable", "tell"), 0),
    **dict.fromkeys(("located", "invalid"), 1),
    **dict.fromkeys(("Refused", "problem"), 2),
}
JOINERS = {"lines", "listed", "located", "sentences"}


def called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", None)) if isinstance(node, ast.Call) else None


def plain_parts(node, scope, seen=()):
    """Each literal with words in it that reaches this expression, other than as the template of `_`."""
    match node:
        case ast.Constant(value=str(text)) if re.search(r"[A-Za-z]+,? [a-z]{2}|[a-z]\.$", text):
            yield node
        case ast.JoinedStr() if any(
            isinstance(part, ast.Constant) and " " in part.value for part in node.values
        ):
            yield node
        case ast.Name(id=name) if name not in seen:
            for value in scope.get(name, ()):
                yield from plain_parts(value, scope, (*seen, name))
        case ast.Call() if called(node) == "_":
            for value in node.keywords:
                if not isinstance(value.value, ast.JoinedStr):  # figures, as in f"{low} – {high}"
                    yield from plain_parts(value.value, scope, seen)
        case ast.Call() if called(node) in JOINERS:
            for part in node.args:
                yield from plain_parts(part, scope, seen)
        case ast.BinOp(op=ast.Add()):
            if any(
                called(side) == "_" or any(plain_parts(side, scope, seen)) for side in (node.left, node.right)
            ):
                yield node
        case ast.IfExp(body=first, orelse=second):
            yield from plain_parts(first, scope, seen)
            yield from plain_parts(second, scope, seen)
        case ast.Subscript(value=table):
            yield from plain_parts(table, scope, seen)
        case ast.BoolOp(values=parts) | ast.Dict(values=parts) | ast.List(elts=parts):
            for part in parts:
                yield from plain_parts(part, scope, seen)


def assignments(nodes):
    values = {}
    for node in nodes:
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.NamedExpr) and node.value:
            for target in getattr(node, "targets", None) or [node.target]:
                values.setdefault(getattr(target, "id", None), []).append(node.value)
    return values


def untranslatable(source):
    """The numbers of the lines."""
    module, found = ast.parse(source), set()
    for top in module.body:
        for part in top.body if isinstance(top, ast.ClassDef) else [top]:
            scope = assignments(module.body) | assignments(ast.walk(part))
            for call in (node for node in ast.walk(part) if called(node) in POSITIONS):
                position = POSITIONS[called(call)]
                words = [each.value for each in call.keywords if each.arg in KEYWORDS]
                words += [] if position is None else call.args[position : position + 1]
                found |= {literal.lineno for each in words for literal in plain_parts(each, scope)}
    return sorted(found)


def test_every_finding_and_refusal_is_built_from_a_template():
    files = [
        file
        for part in ("library", "service", "workers", "client", "cli")
        for file in (ROOT / part).rglob("*.py")
    ]
    found = [
        f"{file.relative_to(ROOT)}:{line}" for file in files for line in untranslatable(file.read_bytes())
    ]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        'Fault(pointer="", detail="is missing.")',
        'Notice(code="any", message=f"{count} days")',
        'def check():\n    detail = "Give a number."\n    raise invalid("file", detail)',
        'WHY = {1: "ran out of time"}\ndef stop():\n    raise NoFeasiblePlan(_("It {why}.", why=WHY[1]), [])',
        'Refused(404, "not_found", _("No job.") + advice)',
        'Violation(message=sentences(_("No job."), "Try again" if again else None))',
    ],
)
def test_plain_english_is_found_however_it_gets_there(source):
    assert untranslatable(source)
