"""Where names stand on the maps, by the geometry that the browser has drawn."""

from dataclasses import replace

import numpy as np
import pytest

from tests.browser import LAPTOP, PHONE, unfold
from tests.metros import generated_metro
from tests.networks import generated_network
from throughrun_moo import Result, load_scenario
from throughrun_moo.models.model import evaluator_for

# Each name's distance to each station is measured in the text's own frame, which may be slanted.
_MAPS = """(maps) => maps.map((map) => {
  const svg = map.querySelector("svg");
  const frame = svg.getBoundingClientRect();
  const stations = [...svg.querySelectorAll(".station")]
    .map(({ dataset }) => new DOMPoint(...dataset.at.split(",")));
  const gap = (text, point) => {
    const box = text.getBBox();
    const { x, y } = point.matrixTransform(text.transform.baseVal.consolidate().matrix.inverse());
    const outside = (at, start, size) => Math.max(start - at, at - start - size, 0);
    return Math.hypot(outside(x, box.x, box.width), outside(y, box.y, box.height));
  };
  const names = [...svg.querySelectorAll(".name")].map((name) => {
    const text = name.querySelector("text");
    const [start, end] = [...name.querySelector(".leader")?.points ?? []]
      .map(({ x, y }) => new DOMPoint(x, y));
    const box = text.getBoundingClientRect();
    const overhangs = ["left", "top"].map((side) => frame[side] - box[side])
      .concat(["right", "bottom"].map((side) => box[side] - frame[side]));
    return {
      number: Number(name.dataset.station),
      text: text.textContent,
      gaps: stations.map((point) => gap(text, point)),
      leader: start && {
        toText: gap(text, end),
        toStations: stations.map(({ x, y }) => Math.hypot(x - start.x, y - start.y)),
      },
      beyondFrame: Math.max(...overhangs),
    };
  });
  const fullest = svg.querySelector(".fullest")?.textContent ?? "";
  return { names, fullest, caption: map.querySelector(".hint").textContent };
})"""


def baseline_result(scenario):
    """The baseline as a given plan, without the search for a rival."""
    scenario = replace(scenario, references=())
    today = evaluator_for(scenario).baseline()
    return Result("evaluate", scenario, "evaluate", (today,), today, None, (), 1)


def unnamed_termini(page, result):
    """Checks every name on every map. Gives the termini that some map leaves to the strips."""
    network = result.scenario.network
    termini = {
        network.shown(one.names[n]) for one in network.lines for n in (0, -1) if not one.is_ring
    }
    services, _, loads = maps = page.locator(".card .map").evaluate_all(_MAPS)
    left_out = set()
    for drawn in maps:
        for name in drawn["names"]:
            own = name["number"]
            assert name["text"] == network.shown(network.names[own])
            assert name["beyondFrame"] < 4  # a line's last space, or its box above the letters
            if leader := name.get("leader"):
                assert (leader["toStations"][own], leader["toText"]) == pytest.approx(
                    (0, 2), abs=2.5
                )
            else:
                assert name["gaps"][own] < np.delete(name["gaps"], own).min(), name["text"]
        missing = termini - {name["text"] for name in drawn["names"]}
        assert all(name in drawn["caption"] for name in missing)
        left_out |= missing
    section = " to ".join(map(network.shown, result.effect.fullest.fullest.section))
    assert all(section in drawn["fullest"] + drawn["caption"] for drawn in (services, loads))
    return left_out


def assert_named_at_both_widths(visit, scenario):
    result = baseline_result(scenario)
    html = result.to_html()
    for viewport in (LAPTOP, PHONE):
        assert unnamed_termini(visit(html, viewport), result) == set()


@pytest.mark.parametrize("shape", ["ring", "parallel", "mixed"])
def test_names_on_generated_networks(visit, shape):
    assert_named_at_both_widths(visit, generated_network(3, shape))


@pytest.mark.parametrize("name", ["beijing-peak", "demo-network"])
def test_names_on_bundled_networks(visit, name):
    assert_named_at_both_widths(visit, load_scenario(name))


@pytest.mark.parametrize("name", ["bart", "bengaluru-network/operator.toml", "washington"])
def test_names_on_real_networks(visit, real_data, name):
    assert_named_at_both_widths(visit, load_scenario(real_data / name))


def test_the_strips_open_where_termini_find_no_room(visit):
    result = baseline_result(generated_metro(1, 24, 200))
    page = visit(result.to_html(), PHONE, as_it_opens=True)
    strips = page.inner_text(".card [data-fold=strips]")
    unfold(page)
    left_out = unnamed_termini(page, result)
    assert left_out
    assert all(name in strips for name in left_out)
