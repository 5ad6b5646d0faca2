"""`make_timetable` takes a plan in any of its forms, and its answer is complete."""

import io
import json
import pickle
from dataclasses import replace

import pandas as pd
import pytest

from tests.cases import FIXTURES, tiny
from throughrun_moo import (
    InputError,
    NoFeasiblePlanError,
    Plan,
    Service,
    evaluate,
    load_scenario,
    make_timetable,
    solve_day,
    solve_weighted,
)
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.timetable import call_rows

PLAN = Plan.independent(6, 6, 2, 2)
DAYS = {"paper": FIXTURES / "format-1", "network": FIXTURES / "format-2" / "day.toml"}

pytestmark = pytest.mark.usefixtures("brief_spacing")


@pytest.fixture(params=DAYS, scope="module")
def day(request):
    return solve_day(load_scenario(DAYS[request.param]))


def test_every_form_of_one_plan_gives_one_timetable(day):
    hour = day.scenario.for_period("late")
    result = solve_weighted(hour, "exact")
    best = result.best
    expected = make_timetable(hour, best.plan).to_json()
    for plan in (result, best, evaluate(hour, best.plan), list(best.services), [best.plan], None):
        assert make_timetable(hour, plan).to_json() == expected
    assert make_timetable(day.scenario, result).to_json() == expected


def test_every_form_of_a_day_gives_one_timetable(day):
    expected = make_timetable(day.scenario, day).to_json()
    plans = day.best.plans
    for plan in (day.best, plans, (one.plan for one in plans), None):
        assert make_timetable(day.scenario, plan).to_json() == expected


def test_one_period_takes_its_own_plan_of_a_day(day):
    late = make_timetable(day.scenario.for_period("late"), day)
    assert [one.plan for one in late.plans] == [day.best.plans[-1].plan]


def test_a_result_runs_on_the_scenario_that_is_given():
    result = solve_weighted(tiny(), "exact")
    roomy = make_timetable(tiny(car_capacity=200), result)
    assert roomy.plans[0].plan == result.best.plan
    assert roomy.plans[0].max_load_factor == pytest.approx(result.best.max_load_factor / 2)
    assert roomy.fullest_train.places == 200 * roomy.fullest_train.cars


def test_the_figures_are_those_of_the_json(day):
    answer = make_timetable(day.scenario, day)
    document = json.loads(answer.to_json())
    assert list(answer.trips) == [one["trip"] for one in document["train_loads"]]
    assert answer.fleet_cars == document["fleet_cars"]
    assert answer.fullest_train == answer.trips[document["fullest_train"]["trip"]]
    assert answer.wait_h == document["wait_h"]
    assert list(answer.warnings) == document["warnings"]
    assert f"{len(answer.trips)} trips" in repr(answer)


def test_the_calls_are_those_of_the_csv_with_their_loads():
    """Six trains an hour share the 120 + 600 passengers from W, and each has 200 places."""
    answer = make_timetable(tiny(), PLAN, start="09:00", end="10:00")
    calls = answer.to_dataframe()
    written = pd.read_csv(io.StringIO(csv_text(call_rows(answer.timetable))))
    assert calls[written.columns].to_numpy().tolist() == written.to_numpy().tolist()
    first = calls[calls.trip == "a-up-1"]
    assert first.station.tolist() == ["W", "V", "J"]
    assert first.passengers.tolist() == pytest.approx([120, 190, 0])
    assert first.load_factor.tolist() == pytest.approx([0.6, 0.95, 0])


def test_it_carries_the_warnings_of_the_input_and_its_own():
    scenario = replace(tiny(), warnings=("doubtful.",))
    first, broken, full = make_timetable(scenario, Plan.independent(3, 6, 2, 2)).warnings
    assert first == "doubtful."
    assert "the plan breaks" in broken
    assert "190.0% full" in full


def test_a_search_is_noted_and_is_the_first_half_of_the_progress(capsys):
    shares = []
    (note, *_) = make_timetable(tiny(), progress=shares.append).notes
    assert "no plan is given" in note
    assert "proven optimal" in note
    assert shares == sorted(shares)
    assert (0.5 in shares, any(0.5 < share < 1 for share in shares), shares[-1]) == (True, True, 1)
    assert capsys.readouterr() == ("", "")


def test_an_answer_survives_a_pickle():
    answer = make_timetable(tiny(), PLAN)
    assert pickle.loads(pickle.dumps(answer)).to_json() == answer.to_json()


def test_a_plan_without_a_timetable_is_refused():
    with pytest.raises(NoFeasiblePlanError, match="cannot be timetabled"):
        make_timetable(tiny(), Plan.independent(40, 6, 2, 2))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"scenario": "beijing-peak"}, "load_scenario"),
        ({"plan": "plan.csv"}, "'plan.csv', which is no plan"),
        ({"plan": 5}, "no plan"),
        ({"plan": []}, "no plan"),
        ({"plan": [6, 6]}, "no plan"),
        ({"plan": {"A": 6}}, "no plan"),
        ({"plan": Service("A", 6, 2)}, "a list of Service"),
        ({"plan": [Service("A", 6, 2), 6]}, "no plan"),
        ({"plan": [PLAN, PLAN]}, "2 plans are given"),
        ({"start": 7}, "`start` is 7"),
        ({"end": "25:99"}, "`end` is '25:99'"),
        ({"start": "08:00", "end": "08:00"}, "`start` and `end`"),
        ({"time_limit": None}, "`time_limit` is None"),
        ({"time_limit": "long"}, "time limit"),
        ({"progress": True}, "`progress` is True"),
    ],
    ids=str,
)
def test_a_wrong_argument_is_named(arguments, words):
    with pytest.raises(InputError) as raised:
        make_timetable(**{"scenario": tiny(), "plan": PLAN} | arguments)
    assert words in str(raised.value)
    assert "--" not in str(raised.value)


def test_plans_must_match_the_periods(day):
    with pytest.raises(InputError, match="has 2 periods, and `plan` holds 1 plan"):
        make_timetable(day.scenario, day.best.plans[0])
    with pytest.raises(InputError, match="the day plans the periods"):
        make_timetable(tiny(), day)
    with pytest.raises(InputError, match="has no period from 03:00 to 04:00") as raised:
        make_timetable(day.scenario, day, start="03:00", end="04:00")
    assert "--" not in str(raised.value)
