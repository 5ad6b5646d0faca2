"""Turns a template and its data into one page that needs nothing else."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from throughrun_moo import __version__

_STYLES = ("report.css", "plan.css", "narrow.css", "print.css")


def render(template: str, scripts: list[str], data: dict[str, Any], **values: Any) -> str:
    """`data` reaches the scripts as `DATA`, and `values` reach the template."""
    # With every < escaped, no name can close the script element that holds it.
    payload = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    return (
        _environment()
        .get_template(template)
        .render(
            version=__version__,
            style=Markup().join(map(_asset, _STYLES)),
            plotly=Markup(get_plotlyjs()),
            payload=Markup(payload.replace("<", "\\u003c")),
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
