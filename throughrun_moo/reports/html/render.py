"""Turns a template and its data into one page that needs nothing else."""

from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from throughrun_moo import __version__
from throughrun_moo.reports.html.packing import packed

_STYLES = ("report.css", "plan.css", "narrow.css", "print.css")


def render(template: str, scripts: list[str], data: dict[str, Any], **values: Any) -> str:
    """`data` reaches the scripts as `DATA`, and `values` reach the template."""
    return (
        _environment()
        .get_template(template)
        .render(
            version=__version__,
            style=Markup().join(map(_asset, _STYLES)),
            plotly=Markup(get_plotlyjs()),
            payload=packed(data),
            start_script=_asset("start.js"),
            scripts=[_asset(name) for name in ("common.js", "tables.js", *scripts)],
            **values,
        )
    )


@cache
def _environment() -> Environment:
    loader = PackageLoader(__package__)
    return Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _asset(name: str) -> Markup:
    return Markup((files(__package__) / "assets" / name).read_text(encoding="utf-8"))
