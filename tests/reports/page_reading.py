"""Reading what a page shows, and what Python says that it should."""

import base64
import gzip
import json
import re
import shlex
from pathlib import Path

import pytest

from throughrun_moo.models.model import evaluator_for

NASTY = ["<b>x</b>", "</script><!--", "=1+1", "北京 & 'Söder' \"{{7*7}}\""]

# For each line, section and direction: the label, and where the bars and the marks end.
_CHARTS = """(card) => [...card.querySelectorAll(".loads")].map((chart) =>
  [...chart.querySelectorAll(".cell")].map((cell) => ({
    title: cell.title,
    bars: [...cell.querySelectorAll(".fill")].map((bar) => parseFloat(bar.style.width)),
    baseline: parseFloat(cell.querySelector(".tick").style.left),
    limit: parseFloat(cell.querySelector(".limit").style.left),
    isRed: Boolean(cell.querySelector(".worse")),
  })))"""


def data_of(html):
    """What a page's scripts get as `DATA`."""
    payload = re.search(r'id="data"[^>]*>(.*?)</script>', html).group(1)
    return json.loads(gzip.decompress(base64.b64decode(payload)))


def selected(page):
    return page.inner_text("#selection .sentence")


def downloaded(page, button="#download"):
    with page.expect_download() as started:
        page.locator(button).click()
    return Path(started.value.path()).read_text(encoding="utf-8-sig")


def command_of(card, verb="evaluate"):
    """The arguments of the command that a card shows."""
    return shlex.split(card.locator(f"code.{verb}").text_content())[1:]


def on_page(result):
    """The plans of both fronts, in the order of the table."""
    return sorted(result.both_fronts, key=lambda plan: (plan is not result.subject, plan.score))


def _loads_by_place(evaluator, evaluation):
    """{(section, the station left): {service: load factor}}."""
    found = {}
    for service, loads in zip(evaluation.services, evaluator.loads(evaluation), strict=True):
        for step, section in enumerate(service.route.sections):
            for way in (0, 1):
                place = section, service.stations[step + way]
                found.setdefault(place, {})[service.name] = loads.load_factors[way, step]
    return found


def assert_shows_loads(card, scenario, evaluation):
    """Every bar, baseline mark and red figure of a card is where Python's loads put it."""
    evaluator = evaluator_for(scenario)
    network = scenario.network
    limit = scenario.operation.max_load_factor
    expected = _loads_by_place(evaluator, evaluation)
    before = _loads_by_place(evaluator, evaluator.baseline())
    charts = zip(network.lines, network.line_sections, card.evaluate(_CHARTS), strict=True)
    for line, sections, cells in charts:
        assert len(cells) == 2 * len(sections)
        for number, cell in enumerate(cells):
            step, way = divmod(number, 2)
            place = sections[step], line.names[step + way]
            loads = expected.get(place, {})
            names = sorted(loads, key=lambda name: name != line.name)
            unit = limit / cell["limit"]
            shown = [unit * length for length in (*cell["bars"], cell["baseline"])]
            wanted = [*map(loads.get, names), max(before.get(place, {}).values(), default=0)]
            assert shown == pytest.approx(wanted, rel=2e-5, abs=1e-7)
            assert cell["title"].startswith(f"{place[1]} to {line.names[step + 1 - way]}: ")
            assert all(network.label(name) in cell["title"] for name in names)
            assert cell["isRed"] == any(load > limit + 1e-9 for load in loads.values())
