"""A command is one call of a study: it gives Python's answer, and builds one evaluator."""

from pathlib import Path

import pytest

from tests.cases import FIXTURES
from throughrun_moo import (
    Evolution,
    check,
    evaluate,
    load_scenario,
    make_timetable,
    solve_day,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.inputs.results import read_result
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.study.evaluate import try_saved_day

MODELS = ("paper", "network")
HOURS = {"paper": FIXTURES / "crossing", "network": FIXTURES / "trunk"}
DAYS = {"paper": FIXTURES / "format-1", "network": FIXTURES / "format-2" / "day.toml"}
FREQUENCIES = {"paper": [9, 9], "network": [7, 6, 5]}
DATES = {"paper": ("date", "2025-02-01"), "network": ("day", "Monday")}
FEW = Evolution(evaluations=200)
OUTPUTS = ("--json", "--report", "page.html")

pytestmark = [pytest.mark.parametrize("model", MODELS), pytest.mark.usefixtures("brief_spacing")]


def plan_options(model):
    frequencies = FREQUENCIES[model]
    cars = ",".join("6" for _ in frequencies)
    return ["--frequencies", ",".join(map(str, frequencies)), "--cars", cars]


def plan_of(scenario):
    frequencies = FREQUENCIES[scenario.model]
    return scenario.listed_plan(frequencies, None, [6] * len(frequencies))


def assert_same(done, answer):
    assert done.status == 0, done.err
    assert answer.to_json() == done.out
    assert answer.to_html().encode() == Path("page.html").read_bytes()
    assert "<table" in answer._repr_html_()
    told = [line for line in done.err.splitlines() if line.startswith("Warning: ")]
    assert sorted(told) == sorted(f"Warning: {warning}" for warning in answer.warnings)


@pytest.mark.parametrize(
    ("command", "solve"), [("weighted", solve_weighted), ("pareto", solve_pareto)]
)
def test_a_search_is_the_same_in_python(run, model, command, solve):
    done = run(command, HOURS[model], "--evaluations", FEW.evaluations, *OUTPUTS)
    assert_same(done, solve(load_scenario(HOURS[model]), evolution=FEW))


def test_an_evaluation_is_the_same_in_python(run, model):
    scenario = load_scenario(HOURS[model])
    done = run("evaluate", HOURS[model], *plan_options(model), *OUTPUTS)
    assert_same(done, evaluate(scenario, plan_of(scenario)))


def test_a_day_is_the_same_in_python(run, model):
    assert_same(run("day", DAYS[model], *OUTPUTS), solve_day(load_scenario(DAYS[model])))


def test_a_tried_day_is_the_same_in_python(run, model):
    Path("day.json").write_text(solve_day(load_scenario(DAYS[model])).to_json(), encoding="utf-8")
    column, values = DATES[model]
    dates = ["--across", column, "--values", values]
    done = run("evaluate", DAYS[model], "--result", "day.json", *dates, *OUTPUTS)
    scenario = load_scenario(DAYS[model], across=column, values=values)
    assert_same(done, try_saved_day(scenario, read_result(Path("day.json"))))


def test_the_timetable_of_a_plan_is_the_same_in_python(run, model):
    scenario = load_scenario(HOURS[model])
    times = ["--start", "06:30", "--end", "07:15"]
    done = run("timetable", HOURS[model], *plan_options(model), *times, *OUTPUTS)
    assert_same(done, make_timetable(scenario, plan_of(scenario), start="06:30", end="07:15"))


def test_the_timetable_of_the_best_day_is_the_same_in_python(run, model):
    done = run("timetable", DAYS[model], *OUTPUTS)
    assert_same(done, make_timetable(load_scenario(DAYS[model])))


def test_a_check_is_the_same_in_python(run, model):
    answer = check(load_scenario(HOURS[model]))
    assert answer.to_json() == run("check", HOURS[model], "--json").out
    assert answer.scenario.name in answer.to_html()
    assert "<table" in answer._repr_html_()


@pytest.fixture
def built(monkeypatch):
    """The scenario of each evaluator that is built, in either model."""
    scenarios = []

    def count(kind):
        build = kind.__init__

        def counted(evaluator, scenario, *others):
            scenarios.append(scenario)
            build(evaluator, scenario, *others)

        monkeypatch.setattr(kind, "__init__", counted)

    count(PaperEvaluator)
    count(NetworkEvaluator)
    return scenarios


RUNS = {
    "weighted": ["weighted", "--evaluations", 200, "--trips", "trips.csv"],
    "pareto": ["pareto", "--evaluations", 200, "--csv", "front.csv"],
    "evaluate services": ["evaluate", "--services", "plan.csv", "--weights", "4,1,3,2"],
    "evaluate saved": ["evaluate", "--result", "saved.json", "--trips", "trips.csv"],
    "timetable services": ["timetable", "--services", "plan.csv", "--weights", "4,1,3,2"],
    "timetable saved": ["timetable", "--result", "saved.json"],
    "timetable best": ["timetable"],
}


@pytest.mark.parametrize("output", [["--json"], []], ids=["json", "summary"])
@pytest.mark.parametrize("name", RUNS)
def test_a_run_builds_one_evaluator(run, built, model, name, output):
    period = [DAYS[model], "--period", "late"]
    saved = run("weighted", *period, "--method", "exact", "--save-services", "plan.csv", "--json")
    Path("saved.json").write_text(saved.out, encoding="utf-8")
    built.clear()
    done = run(*RUNS[name], *period, *output, "--report", "page.html")
    assert done.status == 0, done.err
    assert len(built) == 1


@pytest.mark.parametrize("output", [["--json"], []], ids=["json", "summary"])
def test_a_check_builds_one_evaluator(run, built, model, output):
    assert run("check", HOURS[model], *output).status == 0
    assert len(built) == 1


@pytest.mark.parametrize("output", [["--json"], []], ids=["json", "summary"])
@pytest.mark.parametrize("command", ["day", "timetable", "check"])
def test_a_day_builds_one_evaluator_for_each_period(run, built, model, command, output):
    assert run(command, DAYS[model], *output).status == 0
    periods = load_scenario(DAYS[model]).periods
    assert [scenario.period.name for scenario in built] == [period.name for period in periods]


def test_a_search_across_dates_builds_one_evaluator_for_each_demand(run, built, model):
    column, value = DATES[model]
    dates = ["--across", column, "--values", value]
    done = run("weighted", DAYS[model], "--period", "late", "--method", "exact", *dates, *OUTPUTS)
    assert done.status == 0, done.err
    assert len(built) == 3  # the mean with its date behind it, the mean alone, and the date
