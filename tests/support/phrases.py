"""Every English phrase that the reports and the page may need in Chinese."""

import ast
import html
import re

from dualtier_service.reports.language import _RULES, _TERMS
from tests.support.cases import ROOT

SERVICE = ROOT / "service" / "dualtier_service"


def phrases():
    yield from (*_TERMS.values(), *_RULES.values())
    for file in sorted((SERVICE / "reports").glob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            match node:
                case ast.Call(func=called, args=[ast.Constant(str(text)), *_]) if re.search(
                    r"say$|^self$", ast.unparse(called)
                ):
                    yield text
                case ast.Assign(targets=[ast.Name("wording")], value=wording):
                    yield from ast.literal_eval(wording).values()
    for file in sorted((SERVICE / "web" / "static").glob("*.js")):
        yield from re.findall(r'\bsay\(\s*"([^"]+)"', file.read_text(encoding="utf-8"))
    yield from map(
        html.unescape,
        re.findall(r"data-say>([^<]+)<", (SERVICE / "web" / "index.html").read_text(encoding="utf-8")),
    )
