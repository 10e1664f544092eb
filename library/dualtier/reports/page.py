"""A report as one HTML file, which needs no other and asks for none."""

from base64 import b64encode
from dataclasses import asdict
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from dualtier.reports.blocks import Report
from dualtier.reports.language import Speaker


def as_page(report: Report, say: Speaker) -> bytes:
    scripts = [_asset("vendor/chart.umd.min.js"), _asset("charts.js"), "drawCharts(document)"]
    hashes = " ".join(
        f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" for script in scripts
    )
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src {hashes}"
    return (
        _template()
        .render(
            report=report, say=say, style=_asset("report.css"), scripts=scripts, policy=policy, asdict=asdict
        )
        .encode()
    )


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string((files(__package__) / "report.html").read_text(encoding="utf-8"))


@cache
def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")
