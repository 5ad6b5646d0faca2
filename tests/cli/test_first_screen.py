"""What each command says without --details: what to change, what that gains, and who loses."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from tests.cases import FIXTURES
from tests.networks import plain_line, scenario_of
from throughrun_moo import Service, evaluate, load_scenario, solve_pareto
from throughrun_moo.reports.tables.named_plans import named_plans
from throughrun_moo.reports.words.changes import change_rows
from throughrun_moo.reports.words.impact import share_words

SMALL = FIXTURES / "format-2"
PLAN = ("--frequencies", "10,18,11", "--through", 7, 19, "--cars", "6,6,6")
BRIEF = ("demo-network", "--evaluations", 300)
FOR_DETAILS = r"\b(seed|[Ss]core[s]? \d|assignment|Method|Weights:)|\d+/\d+/|\b[TUSWX] {2}"


@pytest.mark.parametrize(
    ("command", "most_lines"),
    [
        (("weighted", *BRIEF), 27),
        (("weighted", "--method", "exact"), 37),  # with the paper's table, and `improve` named
        (("evaluate", *PLAN), 27),
        (("day", "beijing-day"), 32),
        (("timetable", *PLAN), 30),
        (("pareto", "--method", "exact"), 39),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_the_summary_is_short_and_details_has_the_rest(run, command, most_lines, brief_spacing):
    done = run(*command, "--no-report")
    assert len(done.out.splitlines()) <= most_lines
    in_order = [r"changes? \w+ riders \d\.\d\d min a trip", "an hour", "trips get faster"]
    assert re.search(".*".join(in_order), done.words)
    assert not re.search(FOR_DETAILS, done.out.partition("Beside the plan of Table 3")[0])
    whole = run(*command, "--details", "--no-report")
    assert len(whole.out.splitlines()) > most_lines + 10
    assert "--details" not in whole.out


def test_the_headline_is_the_change_in_the_mean_journey(run):
    found = run("evaluate", *PLAN, "--json", "--no-report").json
    trips = sum(station["trips"] for station in found["impact"]["stations"])
    today, plan = (60 * one["journey_h"] / trips for one in (found["baseline"], *found["plans"]))
    words = run("evaluate", *PLAN, "--no-report").words
    saving = f"Three changes save riders {today - plan:.2f} min a trip"
    assert f"{saving}, with no more trains and no more cars." in words
    assert f"Mean journey, min {today:.1f} {plan:.1f} Trains 51 51 Cars 306 306" in words


def test_a_withdrawn_service_is_listed_and_an_unchanged_one_is_not(run):
    Path("plan.csv").write_text("service,frequency,cars\nRed,4,2\nBlue,2,2\nLoop,3,1\n")
    given = ("evaluate", SMALL, "--services", "plan.csv", "--no-report")
    words = run(*given).words
    assert "Today Plan Red 2 an hour 4 an hour Peak: West to Fork 2 an hour withdrawn Mean" in words
    assert "Withdraw Peak." in run(*given, "--json").json["verdict"]


def test_evaluate_leaves_the_best_plan_without_extras_to_details_and_json(run):
    given = ("evaluate", *PLAN, "--no-report")
    rival = "Without them, the best plan saves riders 0.14 min a trip"
    assert not re.search("Without|pay|Best, no", run(*given).out)
    assert rival in run(*given, "--details").words
    found = run(*given, "--json").json
    assert found["best_independent"]["frequency_b"] == 25
    assert found["recommended"] == found["plans"][0]


def test_extras_that_lose_time_are_said_to_pay_in_something_else(run):
    given = ("--frequencies", "13,6,15", "--through", 7, 23, "--cars", "3,3,6")
    verdict = run("evaluate", *given, "--json", "--no-report").json["verdict"]
    assert "They gain more in time, car-km and fleet than they lose in imbalance." in verdict


def test_of_many_changes_a_summary_lists_the_greatest_and_every_withdrawal():
    lines = [plain_line(f"L{n}", [f"H{n}", f"S{n}", f"H{n + 1}"]) for n in range(12)]
    today = [Service(line.name, 2, 6) for line in lines] + [Service("Gone", 1, 3, ["H0", "S0"])]
    plan = [Service(line.name, 3 + n, 6) for n, line in enumerate(lines)]
    effect = evaluate(replace(scenario_of(*lines), baseline=today), plan).effect
    names = [row.service for row in change_rows(effect, is_summary=True)]
    assert names == [*(f"L{n}" for n in range(5, 12)), "Gone: H0 to S0", "and 5 smaller changes"]
    assert len(change_rows(effect)) == 13


@pytest.mark.parametrize(
    ("share", "words"),
    [(0, "0%"), (0.001, "under 1%"), (0.5, "50%"), (0.999, "over 99%"), (1, "100%")],
)
def test_a_share_is_never_rounded_to_none_or_all(share, words):
    assert share_words(share) == words


def test_a_fronts_named_plans_differ_and_can_be_taken_by_their_numbers(run):
    result = solve_pareto(load_scenario("beijing-peak"), "exact")
    named = named_plans(result)
    assert len({(plan.fleet_trains, plan.fleet_cars) for plan in named.values()}) == len(named) == 5
    within = named["No more trains or cars"]
    allowed = [
        one for one in result.both_fronts if one.fleet_trains <= 51 and one.fleet_cars <= 306
    ]
    assert within.time_h == min(one.time_h for one in allowed) < result.baseline.time_h

    out = run("pareto", "--method", "exact", "--no-report").out
    number = re.search(r"No more trains or cars .* (\d+)\n", out)[1]
    Path("front.json").write_text(result.to_json(), encoding="utf-8")
    again = run("evaluate", "--result", "front.json", "--plan", number, "--json", "--no-report")
    assert json.dumps(again.json["plans"]) == json.dumps([within.to_record()])


def test_a_shared_row_of_a_timetable_names_its_track(run, brief_spacing):
    words = run("timetable", *PLAN, "--details", "--no-report").words
    assert re.search(r"All trains, 21 \S+ to \S+ Libafang to Guogongzhuang All trains, 29", words)
