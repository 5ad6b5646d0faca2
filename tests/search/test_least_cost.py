"""Prices, and the search for the least cost."""

from dataclasses import replace
from itertools import product

import pytest

from tests.cases import SHAPES, generated, tiny
from tests.plain_model import every_plan, plain_figures
from tests.search.small_networks import one_line
from throughrun_moo import Costs, Evolution, Plan, Service, evaluate, solve_pareto, solve_weighted

PRICES = Costs(currency="EUR", car_km=2, train_hour=900, fleet_car_hour=10, passenger_hour=12)
TABLE = """[costs]
currency = "EUR"
car_km = 2
train_hour = 900
fleet_car_hour = 10
passenger_hour = 12"""


def total(figures):
    running = 2 * figures["car_km"] + 900 * figures["fleet_trains"] + 10 * figures["fleet_cars"]
    return running + 12 * figures["time_h"]


@pytest.mark.parametrize("model", ["paper", "network"])
def test_a_plans_money_by_hand(model):
    """A is 9 km and takes 40 min there and back, and B 6 km and 30 min."""
    baseline = Plan.independent(6, 6, 2, 2)
    scenario = replace(tiny(), model=model, baseline=baseline, costs=PRICES)
    found = evaluate(scenario, Plan.independent(12, 6, 2, 1))
    assert (found.fleet_trains, found.fleet_cars) == (8 + 3, 16 + 3)
    assert found.train_km == pytest.approx(2 * (9 * 12 + 6 * 6))
    assert found.operating_cost == pytest.approx(2 * 504 + 900 * 11 + 10 * 19)
    assert found.time_value == pytest.approx(12 * 1440 * 2.5 / 60)  # every trip waits for A
    assert list(found.to_record())[-3:] == ["operating_cost", "time_value", "journey_h"]
    assert "operating_cost" not in evaluate(replace(scenario, costs=None), baseline).to_record()


@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_the_papers_least_cost_is_that_of_enumeration(seed, shape):
    scenario = replace(generated(seed, shape, stations=(4, 3), max_frequency=7), costs=PRICES)
    least = []
    for through in (True, False):
        figures = [plain_figures(scenario, plan) for plan in every_plan(scenario, through=through)]
        least.append(min(total(one) for one in figures if one["feasible"]))
    for method in ("exact", "ga"):
        brief = Evolution(evaluations=3000) if method == "ga" else None
        result = solve_weighted(scenario, method, evolution=brief, least_cost=True)
        assert result.proof.proven
        assert total(result.best.to_record()) == pytest.approx(least[0])
        assert total(result.recommended.to_record()) == pytest.approx(min(least))
        assert result.best.score == pytest.approx(least[0] / total(result.baseline.to_record()))
    assert not solve_pareto(result.scenario, "exact").scenario.least_cost


def test_a_networks_least_cost_counts_its_trains():
    scenario = replace(one_line(busy=1500, stations="ABC"), costs=PRICES)
    sizes = list(product(range(2, 9), (2, 4)))
    extras = [[Service("X", *size, list(ends))] for size in sizes for ends in ("AB", "BC")]
    plans = ([Service("Only", *size), *extra] for size in sizes for extra in [[], *extras])
    records = [evaluate(scenario, plan).to_record() for plan in plans]
    least = min(total(one) for one in records if one["feasible"])
    for method in ("exact", "ga"):
        best = solve_weighted(scenario, method, least_cost=True).best
        assert total(best.to_record()) == pytest.approx(least)
    driverless = replace(scenario, costs=replace(PRICES, train_hour=0))
    assert (
        solve_weighted(driverless, "exact", least_cost=True).best.fleet_trains > best.fleet_trains
    )


def test_the_command_speaks_of_money(run, example):
    options = (example.append(TABLE).toml, "--least-cost", "--method", "exact", "--no-report")
    found = run("weighted", *options, "--json").json
    assert (found["least_cost"], found["costs"]["currency"]) == (True, "EUR")
    words = run("weighted", *options).words
    today, plan = (found[key]["operating_cost"] for key in ("baseline", "recommended"))
    assert f"Operating cost, EUR/h {today:,.0f} {plan:,.0f}" in words
    assert "at these prices" in words
    assert "Weights" not in words


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("train_hour = 900\n", "", "[costs]: there is no 'train_hour'"),
        ("car_km = 2", "car_km = -2", "[costs]: car_km is -2"),
        ('"EUR"', '" "', "[costs]: currency is ' '"),
        ("fleet_car_hour", "fleet_car", "Did you mean 'fleet_car_hour'?"),
    ],
)
def test_faulty_prices(run, example, old, new, words):
    done = run("check", example.append(TABLE.replace(old, new)).toml)
    assert done.status == 2
    assert words in done.err
