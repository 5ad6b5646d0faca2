"""Blocks as one page that needs nothing else. `templates/blocks.html` has the markup of each."""

from functools import cache, partial
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from throughrun_moo import __version__
from throughrun_moo.reports.blocks import Figure, Plot, Report, View, in_order, shown_in
from throughrun_moo.reports.html.packing import packed

_STYLES = ("report.css", "plan.css", "narrow.css", "print.css")
_SCRIPTS = ("common.js", "tables.js", "address.js", "folds.js")
"""Those of every page."""


def page_html(report: Report) -> str:
    """The page of a report. The data of its views and its plots reach the scripts as `DATA`."""
    scripts = list(_SCRIPTS)
    data: dict[str, Any] = {}
    plots: dict[str, Plot] = {}
    for block in in_order("page", report.blocks):
        if isinstance(block, Figure | View):
            plots |= block.plots
        if isinstance(block, View):
            scripts += block.scripts
            data |= block.data()
    template = _environment().get_template("base.html")
    return template.render(
        report=report,
        version=__version__,
        style=Markup().join(map(_asset, _STYLES)),
        plotly=Markup(get_plotlyjs()),
        payload=packed(data | {"figures": plots}),
        start_script=_asset("start.js"),
        scripts=list(map(_asset, scripts)),
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = partial(shown_in, "page")
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment


def _asset(name: str) -> Markup:
    return Markup((files(__package__) / "assets" / name).read_text(encoding="utf-8"))
