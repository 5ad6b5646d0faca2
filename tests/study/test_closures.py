"""A closure cuts services back, strands trips, and is mended by `improve` before all else."""

from dataclasses import replace

import numpy as np
import pytest

from tests.cases import with_operation, with_periods
from tests.networks import crowded
from tests.search.plain_changes import best_ranks, small_case
from tests.search.test_improve import ranks_of
from tests.search.test_least_cost import PRICES
from throughrun_moo import (
    Demand,
    InputError,
    Line,
    Network,
    Operation,
    Scenario,
    Service,
    Station,
    ThroughRunProblem,
    check,
    evaluate,
    improve,
    make_timetable,
    solve_day,
    solve_pareto,
    solve_weighted,
    worth,
)
from throughrun_moo.models.model import model_for


def line(name, stations, turnbacks="", **more):
    """Stations are 3 km and 5 minutes apart."""
    return Line(name, [Station(s, 3 * n, s in turnbacks) for n, s in enumerate(stations)], **more)


def scenario_on(lines, closed, baseline=None):
    """One trip an hour between each two stations, and 6 trains an hour on each line."""
    network = Network(lines)
    trips = np.ones((len(network.names),) * 2)
    baseline = baseline or [Service(one.name, 6, 2) for one in lines]
    operation = Operation(min_frequency=2, max_frequency=14, formations=(2,), transfer_min=0)
    return Scenario("Works", network, Demand(trips), operation, baseline, closed=closed)


def baseline_of(scenario):
    return model_for(scenario).evaluator(scenario).baseline()


def runs(plan):
    return {"".join(service.stations): service.frequency for service in plan.services}


LONG = line("Long", "ABCDEFG", turnbacks="BEF")


def test_a_service_is_cut_back_to_the_nearest_turn_backs():
    scenario = scenario_on([LONG], [["C", "D"]])
    plan = baseline_of(scenario)
    assert runs(plan) == {"AB": 6, "EFG": 6}
    # Of 42 trips, 2 ride A-B and 6 within E-F-G. Each waits 5 minutes, and they ride 10 sections.
    assert plan.stranded_trips == 42 - 8
    assert plan.journey_h == pytest.approx((8 * 5 + 10 * 5) / 60)
    assert plan.journey_min == pytest.approx(90 / 8)
    assert plan.time_h == pytest.approx(8 * 5 / 60)
    assert plan.feasible
    assert plan.to_record()["stranded_trips"] == 34
    assert evaluate(scenario, [Service("Long", 6, 2)]) == plan == evaluate(scenario, plan.plan)


def test_a_side_without_a_turn_back_loses_its_trains_and_a_ring_becomes_one_piece():
    assert runs(baseline_of(scenario_on([LONG], [["A", "C"]]))) == {"EFG": 6}
    assert runs(baseline_of(scenario_on([LONG], [["B", "C"], ["G", "F"]]))) == {"AB": 6, "EF": 6}
    ring = line("Ring", "ABCDEFA", turnbacks="BE")
    assert runs(baseline_of(scenario_on([ring], [["C", "D"]]))) == {"EFAB": 6}
    assert runs(baseline_of(scenario_on([ring], [["F", "B"]]))) == {"BCDE": 6}  # the shorter way


def test_shared_track_closes_to_every_line_and_a_named_line_settles_a_choice():
    lines = [line("One", "ABCD", "BC"), line("Two", "XBCY", "BC"), line("Round", "BPQC")]
    plan = baseline_of(scenario_on(lines, [["B", "C"]]))
    assert runs(plan).keys() == {"BPQC", "AB", "CD", "XB", "CY"}
    assert plan.stranded_trips == 0
    assert runs(baseline_of(scenario_on(lines, [["B", "C", "Round"]]))).keys() == {"ABCD", "XBCY"}


def test_only_the_sections_that_the_closure_empties_are_exempt_from_the_minimum():
    scenario = scenario_on([LONG], [["C", "D"]])
    plan = evaluate(scenario, [Service("East", 6, 2, ["E", "G"])])
    assert [(one.limit, one.section) for one in plan.violations] == [("min_frequency", ("A", "B"))]


def test_the_pieces_of_a_locked_line_stay():
    scenario = with_operation(scenario_on([LONG], [["C", "D"]]), max_trains=20, max_fleet_cars=40)
    assert improve(scenario, 1).recommended.changes
    locked = with_operation(scenario, lock=("Long",))
    assert baseline_of(locked).feasible
    assert not improve(locked, 1).recommended.changes
    with pytest.raises(InputError, match=r"derived.*State the service"):
        check(replace(locked, baseline=None))


def test_improve_gives_trips_a_way_before_it_saves_time():
    """Branch has no turn-back, so it loses all its trains. They can run onto Main instead."""
    lines = [line("Main", "ABCD"), line("Branch", "XYBCZ")]
    scenario = replace(scenario_on(lines, [["C", "Z"]]), costs=PRICES)
    scenario = with_operation(scenario, max_trains=6, max_fleet_cars=12)
    answer = improve(scenario, 1)
    plan = answer.recommended
    assert (answer.baseline.stranded_trips, plan.stranded_trips) == (42 - 12, 12)  # Z is cut off
    assert runs(plan) == {"ABCD": 6, "DCBYX": 2}
    assert plan.journey_h > answer.baseline.journey_h
    # The six trips within B-C-D now have 8 trains an hour. Those that get a way lose nothing.
    assert [answer.impact.saved_h, plan.saved_h] == pytest.approx([6 * (5 - 3.75) / 60] * 2)
    assert plan.time_value == pytest.approx(PRICES.passenger_hour * plan.saved_h)
    assert answer.impact.worst_loss is None
    assert answer.effect.faster_share == pytest.approx(6 / 12)
    assert "cuts the stranded trips from 30 to 12 an hour" in answer.to_json()


@pytest.mark.parametrize(("seed", "section"), [(1, 1), (2, 4), (6, 0), (3, 6)])
def test_improve_equals_enumeration_under_a_closure(seed, section):
    scenario = small_case(seed, fullest=0.6, max_frequency=4)
    open_fleet = baseline_of(scenario)
    scenario = replace(scenario, closed=[scenario.network.sections[section]])
    scenario = with_operation(scenario, max_trains=open_fleet.fleet_trains)
    answer = improve(scenario, 2)
    assert ranks_of(answer) == best_ranks(scenario)
    assert all(rung.proven for rung in answer.plans)


def test_crowding_and_a_timetable_leave_stranded_trips_out(brief_spacing):
    scenario = scenario_on([LONG], [["C", "D"]])
    felt = baseline_of(crowded(replace(scenario, demand=Demand(400 * scenario.demand.trips))))
    assert felt.stranded_trips == 400 * 34
    assert felt.crowding_h > 0
    assert felt.clock_min == pytest.approx(90 / 8)
    answer = make_timetable(scenario)
    assert set(answer.to_dataframe().station) == set("ABEFG")
    assert answer.wait_h == pytest.approx(8 * 5 / 60)
    day = make_timetable(with_periods(scenario, [1, 2], hours=(1, 1)))
    assert day.effect.plan.stranded_trips > 34


@pytest.mark.parametrize(
    "study", [solve_weighted, solve_pareto, solve_day, worth, ThroughRunProblem]
)
def test_the_other_studies_name_those_that_take_a_closure(study):
    with pytest.raises(InputError, match="only in check, evaluate, improve, compare and timetable"):
        study(scenario_on([LONG], [["C", "D"]]))


@pytest.mark.parametrize(
    ("closed", "words"),
    [
        ([["A", "Y"]], r"closed\[1\]: 'A' to 'Y' is no stretch of a line: the first is on 'Long'"),
        ([["A", "B"], ["A", "A"]], r"closed\[2\]: it names 'A' twice"),
        ([["A", "B", "Other"]], "is no stretch of line 'Other'"),
        ([["A", "Nowhere"]], "'Nowhere' is no station"),
        (["A", "B"], r"closed\[1\]: it is 'A'. Give two stations"),
        ([5], r"closed\[1\]: it is 5. Give two stations"),
        ([["A", "G"], ["X", "Y"]], "leaves no service"),
    ],
)
def test_a_closure_that_cannot_be_is_refused(closed, words):
    with pytest.raises(InputError, match=words):
        check(scenario_on([LONG, line("Other", "XDY")], closed))
