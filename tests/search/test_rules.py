"""The rules of operation, for given plans, in every search and in timetables."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import with_operation, with_periods
from tests.models.drawn import evaluator, line, own
from tests.models.test_network_limits import TRACK, blue, broken, short
from tests.networks import crowded, with_lines
from tests.search.plain_changes import small_case
from tests.timetable.cases import HOUR
from throughrun_moo import (
    Evolution,
    InputError,
    NoFeasiblePlanError,
    Operation,
    Overrides,
    Service,
    check,
    evaluate,
    load_scenario,
    make_timetable,
    solve_day,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.scoring import trains_needed
from throughrun_moo.models.network.space.outlines import Outlines
from throughrun_moo.timetable.checker import faults

SHORT = Evolution(evaluations=1_500)


def limits_of(model, services):
    return [(one.limit, one.service or one.station) for one in model.evaluate(services).violations]


def with_tracks(track, station, tracks):
    first, *others = track
    stations = [
        replace(s, platform_tracks=tracks) if s.name == station else s for s in first.stations
    ]
    return [replace(first, stations=stations), *others]


def test_frequencies_keep_to_the_cycle_and_to_their_own_list():
    assert broken(own(Red=8, Blue=4), cycle_min=15) == []
    assert broken(own(Red=4, Blue=7), cycle_min=15) == [("cycle_min", "Blue", 7, 8)]
    rules = {
        "allowed_frequencies": [2, 4],
        "lines": blue(allowed_frequencies=[3]),
        "through": Overrides(allowed_frequencies=[3]),
    }
    assert broken([*own(Red=4, Blue=3), short(3)], **rules) == []
    assert broken([*own(Red=3, Blue=4), short(2)], **rules) == [
        ("allowed_frequencies", "Red", 3, 2),
        ("allowed_frequencies", "Blue", 4, 3),
        ("allowed_frequencies", "Short", 2, 3),
    ]


def test_a_locked_line_keeps_its_stretches_and_closes_its_own_track():
    today = [*own(Red=4, Blue=3), Service("Inner", 3, 1, ("W", "T"))]
    model = evaluator(TRACK, {"W N": 60}, baseline=today, lock=["red"], cycle_min=60)
    renamed = [*today[:2], Service("Renamed", 3, 1, ("T", "W"))]
    assert limits_of(model, renamed) == []
    assert limits_of(model, [*today, short(2)]) == []  # Blue lists the trunk too
    assert limits_of(model, today[:2]) == [("lock", "Inner")]
    assert limits_of(model, [*own(Red=5, Blue=3), today[2]]) == [("lock", "Red")]
    assert limits_of(model, [*today, short(2, ends=("T", "N"))]) == [("lock", "Short")]


def test_a_locked_service_is_exempt_from_the_rules_on_frequencies():
    today = [*own(Red=4, Blue=3), short(1)]
    model = evaluator(TRACK, {"W N": 60}, baseline=today, lock=["Blue"], cycle_min=15)
    assert limits_of(model, today) == []


def test_platform_tracks_are_a_limit_where_stated_and_else_a_warning():
    # At T, the trunk and both branches bring 12 + 8 + 4 trains, and two tracks take 24.
    full = own(Red=8, Blue=4)
    beyond = [*full, short(2, ends=("T", "N"))]
    stated = evaluator(with_tracks(TRACK, "T", 2), {"W N": 60})
    assert limits_of(stated, full) == []
    (fault,) = stated.evaluate(beyond).violations
    assert (fault.limit, fault.station, fault.value, fault.allowed) == (
        "platform_tracks",
        "T",
        26,
        24,
    )
    with pytest.raises(NoFeasiblePlanError, match="26 trains/h arrive"):
        make_timetable(stated.scenario, beyond)
    assert limits_of(evaluator(with_tracks(TRACK, "T", 3), {"W N": 60}), beyond) == []

    assumed = evaluator(TRACK, {"W N": 60}, baseline=full, transfer_min=0).scenario
    assert evaluate(assumed, full).warnings == ()
    given = evaluate(assumed, beyond)
    assert given.feasible
    assert "may not fit at T: 26 trains/h arrive" in given.warnings[0]
    assert "may not fit at T" in check(replace(assumed, baseline=beyond)).warnings[-1]


def test_lines_that_only_cross_have_platforms_of_their_own():
    crossing = with_tracks([line("Red", "W H E"), line("Blue", "N H S")], "H", 1)
    model = evaluator(crossing, {"W E": 60})
    assert limits_of(model, own(Red=6, Blue=12)) == []
    assert limits_of(model, own(Red=7, Blue=2)) == [("platform_tracks", "H")]


def test_the_default_for_turnbacks_spares_termini_and_stated_ones():
    track = [line("Red", "W H* T* N"), line("Blue", "H T S")]  # H is Blue's terminus
    model = evaluator(track, {"W N": 60}, max_turnbacks=2)
    assert limits_of(model, [*own(Red=4, Blue=4), short(2)]) == []
    assert limits_of(model, [*own(Red=4, Blue=4), short(3)]) == [("max_turnbacks", "T")]
    stated = evaluator([line("Red", "W H T* N", caps={"T": 3})], {"W N": 60}, max_turnbacks=2)
    assert limits_of(stated, [*own(Red=4), short(3, ends=("W", "T"))]) == []


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"cycle_min": 7}, "cycle_min is 7, which does not divide 60"),
        ({"cycle_min": 4}, "line 'Red' is left no frequency: none from 2 to 12 .* multiple of 15"),
        ({"allowed_frequencies": [5], "cycle_min": 30}, r"left no frequency.*\(5\) and a multiple"),
        ({"allowed_frequencies": []}, "allowed_frequencies is empty"),
        ({"allowed_frequencies": [4.5]}, "an entry of allowed_frequencies is 4.5"),
        ({"lock": ["Rde"]}, "'Rde'.*Did you mean 'Red'.*Choose from 'Red', 'Blue'"),
        ({"lock": "Red"}, "lock is 'Red'. Give a list"),
    ],
)
def test_unsound_rules_are_refused(rules, words):
    with pytest.raises(InputError, match=words):
        evaluator(TRACK, {"W N": 60}, **rules)


RULES = {
    "a cycle": {"cycle_min": 20},
    "a list": {"allowed_frequencies": (2, 5, 6), "lock": ("B",)},
    "a locked extra": {"cycle_min": 20, "lock": ("Extra",), "max_turnbacks": 3},
}


@pytest.mark.parametrize("rules", RULES)
def test_the_outlines_are_all_the_plans_that_keep_the_rules(rules):
    scenario = with_operation(small_case(0, max_frequency=12), **RULES[rules])
    model = evaluator_for(scenario)
    space = solver_for(model).space
    rows = np.vstack(list(Outlines(space.ranges).batches(1_000)))
    assert len(set(space.keys(rows))) == len(rows) == Outlines(space.ranges).count().outlines
    random = np.random.default_rng(0)
    drawn = space.draw(500, random)
    moved = space.moves.at_random(drawn, random)
    assert set(space.keys(np.vstack([drawn, moved]))) <= set(space.keys(rows))
    for row in random.permutation(rows)[:40]:
        kinds = {
            one.limit for one in model.evaluate_row(space.ranges.clip(row[None])[0]).violations
        }
        assert kinds <= {"max_load_factor", "max_turnbacks"}


@pytest.mark.parametrize("rules", RULES)
def test_every_search_keeps_the_rules(rules):
    scenario = with_operation(small_case(0, 0.6, max_frequency=12), **RULES[rules])
    best = solve_weighted(scenario, evolution=SHORT)
    assert best.proof.status == "proven optimal"
    front = solve_pareto(crowded(scenario), evolution=Evolution(evaluations=300), check=False)
    for plan in [best.best, *front.both_fronts]:
        assert evaluate(scenario, plan.plan).violations == ()


def test_a_day_locks_each_periods_own_baseline():
    hour = small_case(0, 0.5, candidates=2)
    day = with_periods(hour, [1, 0.5])
    peak, calm = day.periods
    periods = replace(peak, baseline=hour.baseline), replace(calm, baseline=hour.baseline[:-1])
    day = with_operation(replace(day, periods=periods), lock=("Extra",), cycle_min=30)
    busy, quiet = solve_day(day).best.plans
    assert [(s.frequency, s.cars) for s in busy.services if s.name == "Extra"] == [(2, 3)]
    assert "Extra" not in [service.name for service in quiet.services]
    for plan, own_scenario in zip((busy, quiet), day.single_demands(), strict=True):
        assert evaluate(own_scenario, plan.plan).feasible


def test_stated_platform_tracks_bind_a_search():
    scenario = small_case(0, 0.5, max_frequency=8)
    free = solve_weighted(scenario, "exact", weights=(1, 0, 0, 0))
    assert "may not fit" in free.warnings[-1]
    lines = [
        replace(one, stations=[replace(station, platform_tracks=2) for station in one.stations])
        for one in scenario.network.lines
    ]
    bound = solve_weighted(with_lines(scenario, lines), "exact", weights=(1, 0, 0, 0))
    assert bound.best.score > free.best.score
    assert not [text for text in evaluate(scenario, bound.best.plan).warnings if "fit" in text]


@pytest.mark.parametrize("rules", [{}, {"cycle_min": 30}])
def test_moves_keep_a_cap_on_trains_where_the_minimums_allow(rules):
    scenario = with_operation(load_scenario("demo-network"), max_trains=45, **rules)
    space = solver_for(evaluator_for(scenario)).space
    ranges = space.ranges
    random = np.random.default_rng(0)
    rows = space.moves.at_random(space.draw(1_000, random), random)
    assert space.contains(rows).all()
    routes, frequencies, _ = plans = Plans.of(rows)
    assert (ranges.limits.section_trains(plans) <= ranges.table.section_max).all()
    trains = trains_needed(ranges.table, routes, frequencies).sum(axis=1)
    least = trains_needed(ranges.table, routes, ranges.low[routes] * (frequencies > 0)).sum(axis=1)
    assert (trains <= np.maximum(least, 45)).all()
    assert (trains == 45).mean() > 0.15


def assert_repeats(timetable, services, cycle_s):
    """Every call of these services has a twin one cycle on. That of any other has not."""
    calls = defaultdict(set)
    for trip in timetable.trips:
        start_s = trip.departure_s
        calls[trip.course.service].add((start_s, trip.course.direction, trip.holds_s))
    last_s = max(trip.departure_s for trip in timetable.trips) - 2 * HOUR // 3
    repeating = [
        name
        for name, trips in calls.items()
        if all((second + cycle_s, *rest) in trips for second, *rest in trips if second < last_s)
    ]
    assert sorted(repeating) == sorted(services)


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("seed", range(3))
def test_a_timetable_repeats_with_the_cycle_but_for_locked_services(seed):
    scenario = small_case(seed, max_frequency=30)
    plan = [replace(one, frequency=4 + 4 * (one.name == "B")) for one in scenario.baseline]
    plan[-1] = replace(plan[-1], frequency=3)
    scenario = with_operation(replace(scenario, baseline=plan), cycle_min=15, lock=("Extra",))
    timetable = make_timetable(scenario, plan).timetable
    assert_repeats(timetable, [line.name for line in scenario.network.lines], 900)

    trips = list(timetable.trips)
    late = next(n for n, trip in enumerate(trips) if trip.course.service == "B")
    trips[late] = replace(trips[late], departure_s=trips[late].departure_s + 1)
    assert any(
        "does not repeat with the cycle" in fault
        for fault in faults(replace(timetable, trips=trips))
    )


def test_each_rule_selects_the_network_model():
    paper = load_scenario("beijing-peak")
    for rules in ({"cycle_min": 60}, {"lock": [paper.network.lines[0].name]}, {"max_turnbacks": 9}):
        assert replace(paper, operation=Operation(**rules), model=None).model == "network"
    lines = with_tracks(paper.network.lines, paper.network.names[0], 2)
    with pytest.raises(InputError, match="the paper's model has no platform_tracks"):
        with_lines(paper, lines)
