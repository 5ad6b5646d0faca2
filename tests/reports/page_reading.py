"""Reading what a page shows, and what Python says that it should."""

import base64
import gzip
import json
import re
import shlex
from pathlib import Path

import pytest

from throughrun_moo.models.model import evaluator_for
from throughrun_moo.reports.words.changes import headline
from throughrun_moo.study.answers.effect import Effect

NASTY = ["<b>x</b>", "</script><!--", "=1+1", "北京 & 'Söder' \"{{7*7}}\""]

# For each stretch, section and direction: the label, and where the bars and the marks end.
_CHARTS = """(card) => [...card.querySelectorAll(".loads")].map((chart) =>
  [...chart.querySelectorAll(".cell")].map((cell) => ({
    title: cell.title,
    bars: [...cell.querySelectorAll(".fill")].map((bar) => parseFloat(bar.style.width)),
    baseline: parseFloat(cell.querySelector(".tick").style.left),
    limit: parseFloat(cell.querySelector(".limit").style.left),
    isRed: Boolean(cell.querySelector(".worse")),
  })))"""
_STRETCHES = """() => trackStretches(setting)
  .map(({ line, from, to }) => ({ line: setting.lines.indexOf(line), from, to }))"""


def data_of(html):
    """What a page's scripts get as `DATA`."""
    payload = re.search(r'id="data"[^>]*>(.*?)</script>', html).group(1)
    return json.loads(gzip.decompress(base64.b64decode(payload)))


def key_of(scenario, plan):
    """As the scripts' `planKey`."""
    numbers = scenario.network.numbers

    def part(service):
        start, end = (numbers[name] + 1 for name in service.route.ends)
        where = "" if service.route.kind == "own" else f".{start}-{end}"
        return f"{service.name}{where}.{service.frequency}x{service.cars}"

    return "_".join(map(part, plan.services))


def selected(page):
    """The key of the selected plan."""
    return page.evaluate("planKey(state.selected)")


def headline_of(result, plan):
    return headline(result.effect_of(plan))


def period_headline(day, number):
    hour = day.effect.parts[number]._replace(period=None)
    return headline(Effect(day.scenario.for_period(day.scenario.periods[number].name), [hour]))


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
    drawn = []
    for stretch, cells in zip(card.evaluate(_STRETCHES), card.evaluate(_CHARTS), strict=True):
        line, sections = network.lines[stretch["line"]], network.line_sections[stretch["line"]]
        assert len(cells) == 2 * (stretch["to"] - stretch["from"])
        for number, cell in enumerate(cells, start=2 * stretch["from"]):
            step, way = divmod(number, 2)
            place = sections[step], line.names[step + way]
            drawn.append(place)
            loads = expected.get(place, {})
            names = sorted(loads, key=lambda name: name != line.name)
            unit = limit / cell["limit"]
            shown = [unit * length for length in (*cell["bars"], cell["baseline"])]
            wanted = [*map(loads.get, names), max(before.get(place, {}).values(), default=0)]
            assert shown == pytest.approx(wanted, rel=2e-5, abs=1e-7)
            assert cell["title"].startswith(f"{place[1]} to {line.names[step + 1 - way]}: ")
            assert all(network.label(name) in cell["title"] for name in names)
            assert cell["isRed"] == any(load > limit + 1e-9 for load in loads.values())
    assert len(set(drawn)) == len(drawn) == 2 * len(network.sections)  # shared track only once
