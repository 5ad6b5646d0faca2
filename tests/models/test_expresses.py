"""Trains that skip stops: by hand, against the plain second implementation, and as bad input."""

from dataclasses import replace

import numpy as np
import pytest

from tests.conftest import FIXTURES
from tests.networks import (
    crowded,
    generated_network,
    plain_line,
    random_expresses,
    scenario_of,
)
from tests.plain_crowding import PlainCrowding
from tests.plain_network import PlainPlan, plain_baseline
from tests.plain_track import PlainTrack
from throughrun_moo import Extra, InputError, Overrides, Service, evaluate, load_scenario
from throughrun_moo.domain.plans.changes import changes_between
from throughrun_moo.domain.track.stops import plain_stations, track_seconds
from throughrun_moo.models.model import evaluator_for

FAST = Service("Fast", 3, 6, line="Red", skips=["T1", "E0"])
TRUNK_PLAN = [Service("Red", 4, 6), Service("Blue", 6, 6), Service("Cross", 5, 6), FAST]


def with_operation(scenario, **keys):
    return replace(scenario, operation=replace(scenario.operation, **keys))


@pytest.fixture(scope="module")
def trunk():
    return with_operation(load_scenario(FIXTURES / "trunk"), stop_min=1)


def one_line(**keys):
    """A to F, 100 s between stations."""
    return with_operation(scenario_of(plain_line("L", "ABCDEF")), stop_min=1, **keys)


def test_the_expected_value(trunk):
    plan = evaluate(trunk, TRUNK_PLAN)
    assert plan.journey_h == pytest.approx(12_758.03, abs=0.005)
    assert plan.services[-1].max_load_factor == pytest.approx(0.7979, abs=0.00005)
    assert plan.services[-1].skips == ("T1", "E0")
    # 13 headways of 3,600 / 14 s, and two minutes for each of three expresses.
    (fault,) = plan.violations
    assert (fault.limit, fault.section, fault.allowed) == ("max_frequency", ("T0", "T2"), 14)
    assert fault.value * 3600 / 14 == pytest.approx(13 * 3600 / 14 + 3 * 120)
    assert "3,703 s" in fault.message


def test_the_detour_is_negative_unless_the_baseline_has_the_express_too():
    plan = [Service("L", 2, 6), Service("Fast", 6, 6, line="L", skips=["C"])]
    new, known = evaluate(one_line(), plan), evaluate(replace(one_line(), baseline=plan), plan)
    assert new.detour_h < 0 < known.detour_h
    assert new.journey_h == pytest.approx(known.journey_h)


def test_an_express_gets_no_free_track():
    plan = [Service("L", 26, 6), Service("Fast", 20, 6, line="L", skips=["C"])]
    (fault,) = evaluate(one_line(max_frequency=26), plan).violations
    assert (fault.value, fault.allowed, fault.is_cautious) == (46, 26, False)


@pytest.mark.parametrize(("locals_an_hour", "is_feasible"), [(22, True), (23, False)])
def test_an_hour_that_is_exactly_full_keeps_the_limit(locals_an_hour, is_feasible):
    """Four expresses gain 2 min each, which is a headway."""
    plan = [Service("L", locals_an_hour, 6), Service("Fast", 4, 6, line="L", skips=["C", "D"])]
    assert evaluate(one_line(), plan).feasible == is_feasible


def test_a_gain_counts_only_along_the_run_that_is_shared():
    scenario = one_line(lines=[Overrides(min_frequency=0)])
    plan = [
        Service("Short", 1, 6, ["A", "C"]),
        Service("Fast", 1, 6, line="L", skips=["B", "E"]),
        Service("Twin", 1, 6, ["D", "F"]),
    ]
    seconds = track_seconds(scenario, evaluate(scenario, plan).services)
    np.testing.assert_allclose(seconds, [300, 300, 120, 300, 300])


def test_two_patterns_that_take_turns_each_gain_on_the_other():
    scenario = one_line()
    plan = [Service("L", 1, 6, skips=["B"]), Service("Other", 1, 6, line="L", skips=["D"])]
    np.testing.assert_allclose(track_seconds(scenario, evaluate(scenario, plan).services), 360)


def seeded(seed, **keys):
    """On odd seeds the baseline has expresses too."""
    random = np.random.default_rng(seed)
    scenario = generated_network(seed, stop_min=0.5, **keys)
    if seed % 2:
        scenario = replace(scenario, baseline=random_expresses(scenario, random))
    return scenario, random


@pytest.mark.parametrize("round_numbers", [False, True], ids=["any", "round"])
@pytest.mark.parametrize("seed", range(15))
def test_the_kernel_equals_the_plain_model(seed, round_numbers):
    scenario, random = seeded(seed, round_numbers=round_numbers)
    evaluator = evaluator_for(scenario)
    baseline = plain_baseline(scenario)
    assert evaluator.baseline().detour_h >= 0
    skipped = 0
    for _ in range(4):
        services = random_expresses(scenario, random)
        skipped += sum(len(service.skips) for service in services)
        plain = PlainPlan(baseline.track, services)
        found = evaluator.evaluate(services)
        expected = plain.figures(baseline)
        assert {key: getattr(found, key) for key in expected} == pytest.approx(expected, abs=1e-6)
        assert {one.limit for one in found.violations} == plain.broken_limits(baseline)
        for service, loads in zip(services, evaluator.loads(found), strict=True):
            np.testing.assert_allclose(loads.passengers, plain.loads(service), atol=1e-6)
        seconds = track_seconds(scenario, found.services)
        for service, route in zip(services, found.routes, strict=True):
            plain_seconds = list(map(plain.track_seconds, plain.routes[service].sections))
            np.testing.assert_allclose(seconds[list(route.sections)], plain_seconds)
    assert skipped


@pytest.mark.parametrize("seed", range(5))
def test_the_equilibrium_equals_the_plain_one(seed):
    scenario, random = seeded(seed)
    scenario = crowded(scenario)
    services = random_expresses(scenario, random)
    found = evaluate(scenario, services)
    journey_h, crowding_h, _ = PlainCrowding(scenario, services).equilibrium(1e-5)
    assert found.has_express
    assert (found.journey_h, found.crowding_h) == pytest.approx((journey_h, crowding_h), rel=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_nobody_boards_or_leaves_where_a_train_passes(seed):
    scenario, random = seeded(seed)
    services = random_expresses(scenario, random)
    evaluator = evaluator_for(scenario)
    found = evaluator.evaluate(services)
    plain = PlainPlan(PlainTrack(scenario), services)
    for service, counts in zip(services, evaluator.stop_counts(found), strict=True):
        stations, sections = plain.routes[service]
        steps = [(service.name, *step) for step in zip(sections, stations, strict=False)]
        for kind, own in (("on", counts.boardings), ("off", counts.alightings)):
            expected = [plain.calls[kind, *step] for step in steps]
            np.testing.assert_allclose(own[0], expected, atol=1e-6)
        assert not counts.boardings[0, [name in service.skips for name in stations[:-1]]].any()


def test_stop_min_alone_changes_no_figure(trunk):
    without = evaluate(with_operation(trunk, stop_min=None), TRUNK_PLAN[:3]).to_record()
    record = evaluate(trunk, TRUNK_PLAN[:3]).to_record()
    assert [service.pop("skips") for service in record["services"]] == [[], [], []]
    assert record == without


@pytest.mark.parametrize(
    ("keys", "skips", "words"),
    [
        ({"stop_min": None}, ["T1"], "service 'Fast' skips stations.*stop_min = 0.75"),
        ({}, ["N0"], "skips 'N0', where its trains turn back"),
        ({}, ["W1"], "skips 'W1', which is not on its route.*'N1', 'T0'"),
        ({}, ["Nowhere"], "'Nowhere' is no station"),
        ({"stop_min": 1.7}, ["E0"], "saves 1.7 min.*from 'T2' to 'E0' takes only 1.61 min"),
        ({"stop_min": 0.968 / 0.6}, ["E0"], "takes only 1.61 min"),
        ({"stop_min": 6}, [], "stop_min is 6, and even the longest section takes only 4.9"),
        ({"stop_min": 0}, [], "stop_min is 0"),
        ({}, "T1", "skips is 'T1'. Give a list"),
        ({}, np.array(["T1", "W1"]), "skips 'W1', which is not"),
    ],
)
def test_bad_skips(trunk, keys, skips, words):
    with pytest.raises(InputError, match=words):
        evaluate(with_operation(trunk, **keys), [*TRUNK_PLAN[:3], replace(FAST, skips=skips)])


def test_the_papers_model_refuses_skips():
    scenario = load_scenario("beijing-peak")
    first, second = scenario.network.lines
    plan = [Service(first.name, 9, 6, skips=first.names[1:2]), Service(second.name, 9, 6)]
    with pytest.raises(InputError, match="stop_min"):
        evaluate(scenario, plan)


def test_a_station_that_no_train_serves_is_refused(trunk):
    with pytest.raises(InputError, match="no train stops at 'E0', which service 'Fast' skips"):
        evaluate(trunk, TRUNK_PLAN[1:])


def test_an_express_that_passes_the_only_interchange_is_refused():
    scenario = scenario_of(plain_line("L", "ABC"), plain_line("M", "XBY"))
    with pytest.raises(InputError, match=r"no way.*stop where riders can change"):
        evaluate(
            with_operation(scenario, stop_min=1),
            [Service("L", 6, 6, skips=["B"]), Service("M", 6, 6)],
        )


def test_express_needs_stop_min_and_a_station_to_pass(trunk):
    with pytest.raises(InputError, match=r"extra\.express needs"):
        replace(with_operation(trunk, stop_min=None), extra=Extra(express=True))
    with pytest.raises(InputError, match="each station that an express could skip"):
        evaluator_for(replace(with_operation(trunk, stop_min=4.5), extra=Extra(express=True)))


def test_a_passed_station_keeps_the_minimum_of_its_track():
    scenario = one_line(min_frequency=4, lines=[Overrides(min_frequency=0)], through=Overrides(1))
    plan = [Service("L", 3, 6), Service("Fast", 4, 6, line="L", skips=["C"])]
    (fault,) = evaluate(scenario, plan).violations
    assert (fault.limit, fault.station, fault.value, fault.allowed) == ("min_frequency", "C", 3, 4)


def test_a_locked_line_keeps_its_stops(trunk):
    plan = [Service("Red", 7, 6, skips=["T1"]), *TRUNK_PLAN[1:3]]
    faults = evaluate(with_operation(trunk, lock=["Red"]), plan).violations
    assert [one.service for one in faults if one.limit == "lock"] == ["Red"]


def test_a_closure_cuts_an_express_back_to_a_station_where_it_then_stops():
    today = [Service("L", 6, 6), Service("Fast", 2, 6, line="L", skips=["B", "D"])]
    scenario = replace(one_line(), baseline=today, closed=[["D", "E"]])
    plan = evaluator_for(scenario).baseline()
    assert [(one.route.ends, one.skips) for one in plan.services if one.frequency == 2] == [
        (("A", "D"), ("B",)),
        (("E", "F"), ()),
    ]
    assert plan.detour_h >= 0
    made = 60 * plan.journey_h / (plan.trips - plan.stranded_trips)
    assert 3 < made < 10


def test_other_stops_are_one_change(trunk):
    before = evaluate(trunk, TRUNK_PLAN)
    after = evaluate(trunk, [*TRUNK_PLAN[:3], Service("New", 4, 3, line="Red", skips=["T1"])])
    assert [change.kind for change in changes_between(before, after)] == ["stops"]


def test_lines_join_part_or_cross_at_all_but_the_plain_stations(trunk):
    assert plain_stations(trunk.network) == {"T1", "E0", "W1", "S0", "X1", "Y0", "Y1"}
