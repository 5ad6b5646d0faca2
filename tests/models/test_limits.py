"""Each of the operator's limits moves the optimum, alike for every method."""

import numpy as np
import pytest

from tests.plain_model import every_plan, plain_figures
from throughrun_moo import Evolution, evaluate, load_scenario, solve_pareto, solve_weighted
from throughrun_moo.models.paper.evaluator import PaperEvaluator

BRIEF = Evolution(population=10, generations=5, evaluations=300)


def with_column(example, heading, *cells):
    rows = example.read("stations.csv").splitlines()
    return example.write(
        "stations.csv", "\n".join(map(",".join, zip(rows, (heading, *cells), strict=True)))
    )


@pytest.fixture
def small(example):
    """The example, with few enough plans to try them all."""
    example.edit("scenario.toml", "min_frequency = 4", "min_frequency = 3")
    example.edit("scenario.toml", "max_frequency = 16", "max_frequency = 10")
    example.edit("stations.csv", "Q01,1.286,yes", "Q01,1.286,no")
    example.edit("scenario.toml", "[3, 6]", "[4, 8]").edit("scenario.toml", "= 240", "= 250")
    return example.append("[baseline]\nfrequencies = [6, 6]\nformations = [8, 8]")


def table(text):
    return lambda example: example.append(text)


LIMITS = {
    "fleet": lambda e: e.edit("scenario.toml", "[operation]", "[operation]\nmax_fleet_cars = 28"),
    "trains": lambda e: e.edit("scenario.toml", "[operation]", "[operation]\nmax_trains = 5"),
    "line minimum": table("[lines.B]\nmin_frequency = 6"),
    "line maximum": table("[lines.a]\nmax_frequency = 7"),
    "line formations": table("[lines.B]\nformations = [8]"),
    "line capacity": table("[lines.A]\ncar_capacity = 170"),
    "line speed": table("[lines.A]\nspeed_kmh = 9"),
    "line turn-back time": table("[lines.B]\nturnback_min = 17"),
    "through minimum": table("[through]\nmin_frequency = 7"),
    "through maximum": table("[through]\nmax_frequency = 3"),
    "through formations": table("[through]\nformations = [4]"),
    "through capacity": table("[through]\ncar_capacity = 140"),
    "through turn-back time": table("[through]\nturnback_min = 20"),
    "running minutes": lambda e: with_column(e, "run_min", "2", "1", "9", "", "1", "1", "25", ""),
    "turn-back capacity": lambda e: with_column(e, "max_turnbacks", *[""] * 6, "4", ""),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_changes_the_optimum(small, name):
    before = solve_weighted(load_scenario(small.toml), "exact").best
    scenario = load_scenario(LIMITS[name](small).toml)
    best = solve_weighted(scenario, "exact").best
    assert best.plan != before.plan

    evaluator, figures = (
        PaperEvaluator.of(scenario),
        [plain_figures(scenario, p) for p in every_plan(scenario)],
    )
    keys = ("time_h", "imbalance", "car_km", "fleet_cars")
    feasible = np.array([[one[key] for key in keys] for one in figures if one["feasible"]])
    assert best.score == pytest.approx(evaluator.ranking.score(feasible.T).min())
    assert solve_weighted(
        scenario, evolution=Evolution(evaluations=5000), check=False
    ).best.score == pytest.approx(best.score)
    for result in (
        solve_weighted(scenario, "paper", evolution=BRIEF),
        solve_pareto(scenario, evolution=BRIEF),
    ):
        assert all(plain_figures(scenario, one.plan)["feasible"] for one in result.plans)
        assert evaluate(scenario, result.best.plan).feasible


def test_limits_that_repeat_the_general_ones_change_nothing(small):
    before = solve_pareto(load_scenario(small.toml), "exact").plans
    small.append("[lines.A]\nspeed_kmh = 36\nmax_frequency = 10\n[through]\nturnback_min = 5")
    assert solve_pareto(load_scenario(small.toml), "exact").plans == before


@pytest.mark.parametrize("command", ["weighted", "pareto"])
@pytest.mark.parametrize("method", [(), ("--method", "exact")])
def test_options_fix_turn_backs_and_frequencies(run, small, command, method):
    fixed = ("--through", "q02", "P00", "--frequency-a", 3, "--frequency-through", 6)
    found = run(command, small.toml, *fixed, *method, "--json", "--no-report").json
    keys = ("from_station", "to_station", "frequency_a", "frequency_through")
    assert {tuple(plan[key] for key in keys) for plan in found["plans"]} == {("P00", "Q02", 3, 6)}
    assert found["proof"]["status"] == "proven optimal"


def test_the_least_fleet_that_would_do_is_named(run, small):
    least = min(one.fleet_cars for one in solve_pareto(load_scenario(small.toml), "exact").plans)
    small.edit("scenario.toml", "[operation]", "[operation]\nmax_fleet_cars = 5")
    done = run("weighted", small.toml)
    assert done.status == 3
    assert f"raise operation.max_fleet_cars from 5 to {least}\n" in done.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[lines.C]\nspeed_kmh = 30", "one table for each of 'A', 'B'"),
        ("[lines.A]\nspeed = 30", "Did you mean 'speed_kmh'?"),
        ("[lines.A]\nformations = [5]", "have none in common"),
        ("[lines.B]\nmin_frequency = 20", "above max_frequency 16"),
        ("[through]\nformations = [9]", "both lines allow: [3, 6]"),
    ],
)
def test_faulty_limits(run, example, text, words):
    done = run("check", example.append(text).toml)
    assert done.status == 2
    assert words in done.err
