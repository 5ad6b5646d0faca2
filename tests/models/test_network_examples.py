"""The network model on examples whose answers come from outside."""

import json

import numpy as np
import pytest

from tests.cases import FIXTURES
from tests.models.drawn import riders
from tests.plain_network import PlainPlan, plain_baseline
from throughrun_moo import load_scenario
from throughrun_moo.inputs.services import read_services
from throughrun_moo.models.model import evaluator_for


def test_the_four_lines_of_spiess_and_florian():
    scenario = load_scenario(FIXTURES / "four-lines")
    services, _ = read_services(FIXTURES / "four-lines" / "services.csv", scenario.network)
    model = evaluator_for(scenario)
    plain = plain_baseline(scenario)
    # The trip takes 27.75 minutes, of which 15 are the quickest ride.
    assert model.evaluate(services).time_h == pytest.approx(12.75)
    assert plain.figures(plain)["time_h"] == pytest.approx(12.75)
    shares = [[30], [30, 30], [0, 5], [25]]  # 1/2, 1/2, 1/12 and 5/12 of 60
    assert [out for out, _ in riders(model, services)] == shares
    assert [np.round(plain.loads(service)[0], 6).tolist() for service in services] == shares


def test_the_trunk_example_from_a_separate_implementation():
    folder = FIXTURES / "trunk"
    scenario = load_scenario(folder)
    expected = json.loads((folder / "expected.json").read_text())
    model = evaluator_for(scenario)
    baseline = plain_baseline(scenario)
    assert len(model.table.routes) == len(scenario.network.lines) + expected["candidate_routes"]
    cases = [(scenario.baseline, expected["baseline"] | {"score": 1})]
    for name, figures in expected["plans"].items():
        cases.append((read_services(folder / name, scenario.network)[0], figures))
    for services, figures in cases:
        found = model.evaluate(services)
        assert {key: getattr(found, key) for key in figures} == pytest.approx(figures, 1e-9)
        del figures["score"]
        plain = PlainPlan(baseline.track, services).figures(baseline)
        assert {key: plain[key] for key in figures} == pytest.approx(figures, 1e-9)


@pytest.mark.parametrize(("name", "count"), [("bart", 79), ("bengaluru-network", 168)])
def test_the_candidates_of_real_networks(real_data, name, count):
    routes = evaluator_for(load_scenario(real_data / name)).table.routes
    assert sum(route.kind != "own" for route in routes) == count
