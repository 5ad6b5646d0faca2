"""Each limit of the network model is kept at its bound, and named one step past it."""

import pytest

from tests.models.drawn import evaluator, line, own
from throughrun_moo import InputError, Overrides, Service

TRACK = (line("Red", "W H* T* N"), line("Blue", "H T S", caps={"H": 7}))
"""Red and Blue share the trunk from H to T."""


def broken(services, trips=60, **operation):
    """The limit, the culprit or place, the value and the bound of each violation."""
    found = evaluator(TRACK, {"W N": trips}, baseline=own(Red=4, Blue=3), **operation)
    return [
        (v.limit, v.service or v.section or v.station, round(v.value, 9), v.allowed)
        for v in found.evaluate(services).violations
    ]


def short(frequency, cars=1, ends=("H", "T")):
    return Service("Short", frequency, cars, ends)


def blue(**values):
    return (Overrides(), Overrides(**values))


def test_a_lines_minimum():
    assert broken(own(Red=2, Blue=3), lines=blue(min_frequency=3)) == []
    assert broken(own(Red=1, Blue=2), lines=blue(min_frequency=3)) == [
        ("min_frequency", "Red", 1, 2),
        ("min_frequency", "Blue", 2, 3),
    ]
    assert broken(own(Red=2)) == [("min_frequency", "Blue", 0, 2)]


def test_a_line_may_lose_its_own_service_but_no_section_its_trains():
    settings = {"lines": blue(min_frequency=0), "through": Overrides(min_frequency=1)}
    assert broken([*own(Red=2), short(2, ends=("H", "S"))], **settings) == []
    assert broken([*own(Red=2), short(1, ends=("H", "S"))], **settings) == [
        ("min_frequency", ("T", "S"), 1, 2)
    ]


def test_an_extra_services_range():
    assert broken([*own(Red=2, Blue=2), short(2)]) == []
    assert broken([*own(Red=2, Blue=2), short(1)]) == [("min_frequency", "Short", 1, 2)]
    through = Overrides(min_frequency=3, max_frequency=4)
    found = [broken([*own(Red=2, Blue=2), short(f)], through=through) for f in (2, 3, 4, 5)]
    assert found == [[("min_frequency", "Short", 2, 3)], [], [], [("max_frequency", "Short", 5, 4)]]


def test_a_fixed_line_keeps_its_baseline_service():
    fixed = blue(fixed=True)
    assert broken(own(Red=2, Blue=3), lines=fixed) == []
    assert broken(own(Red=2, Blue=4), lines=fixed) == [("fixed", "Blue", 4, 3)]
    assert broken(own(Red=2), lines=fixed) == [("fixed", "Blue", 0, 3)]
    assert broken([*own(Red=2), Service("Blue", 3, 2)], lines=fixed) == [("fixed", "Blue", 2, 1)]


def test_a_shared_section_has_the_lowest_maximum_for_all_its_trains():
    lines = blue(max_frequency=9)
    assert broken([*own(Red=5, Blue=2), short(2)], lines=lines) == []
    assert broken([*own(Red=5, Blue=2), short(3)], lines=lines) == [
        ("max_frequency", ("H", "T"), 10, 9)
    ]


def test_a_formation_must_suit_every_section():
    lines = blue(formations=(1, 4))
    assert broken([*own(Red=2, Blue=2), short(2, 4)], lines=lines) == []
    assert broken([*own(Red=2, Blue=2), short(2, 4, ("W", "T"))], lines=lines) == [
        ("formations", "Short", 4, 2)
    ]
    assert broken([*own(Red=2), Service("Blue", 2, 2)], lines=lines) == [
        ("formations", "Blue", 2, 1)
    ]
    assert broken([*own(Red=2, Blue=2), short(2, 1)], through=Overrides(formations=(2,))) == [
        ("formations", "Short", 1, 2)
    ]


def test_the_load_limit_holds_on_each_section():
    assert broken(own(Red=2, Blue=2), trips=240) == []
    assert broken(own(Red=2, Blue=2), trips=242) == [("max_load_factor", "Red", 1.21, 1.2)] * 3


def test_an_overload_says_where_and_which_way():
    # The trunk's shuttle takes a third of these trips, in cars of Blue's size.
    trips = {"T H": 300, "H T": 30}
    model = evaluator(TRACK, trips, lines=blue(car_capacity=40))
    (found,) = model.evaluate([*own(Red=2), Service("Blue", 2, 2), short(2)]).violations
    assert (found.service, found.section, found.direction) == ("Short", ("T", "H"), "up")
    assert (
        found.message == "Short toward H, T to H: load 125.0% is 5 points above the limit of 120%"
    )


def test_a_turn_back_counts_every_train_that_ends_on_its_track():
    assert broken([*own(Red=2, Blue=4), short(3)]) == []
    assert broken([*own(Red=2, Blue=4), short(4)]) == [("max_turnbacks", "H", 8, 7)]
    assert broken([*own(Red=2, Blue=4), short(4, ends=("W", "H"))]) == []


def test_the_caps_on_cars_and_trains():
    # Round trips of 40 and 30 minutes need 2 trains of 2 cars, and 2 trains of 1.
    services = [Service("Red", 3, 2), Service("Blue", 4, 1)]
    assert broken(services, max_fleet_cars=6, max_trains=4) == []
    assert broken(services, max_fleet_cars=5, max_trains=3) == [
        ("max_fleet_cars", None, 6, 5),
        ("max_trains", None, 4, 3),
    ]


def test_the_lower_of_two_lines_turn_back_caps_holds():
    track = [line("A", "P Q R", caps={"P": 5}), line("B", "P Q S", caps={"P": 9})]
    for lines in (track, track[::-1]):
        (found,) = evaluator(lines, {"P R": 60}).evaluate(own(A=3, B=3)).violations
        assert (found.limit, found.value, found.allowed) == ("max_turnbacks", 6, 5)


def test_a_rings_own_trains_never_count_as_turning():
    model = evaluator([line("Ring", "N* E S* W N*", caps={"N": 2})], {"N S": 60})
    assert model.evaluate([*own(Ring=6), short(2, ends=("N", "E", "S"))]).feasible
    assert not model.evaluate([*own(Ring=6), short(3, ends=("N", "E", "S"))]).feasible


def test_a_fixed_line_without_trains_still_needs_some_on_its_sections():
    baseline = [*own(Red=2), short(2, ends=("H", "S"))]
    model = evaluator(TRACK, {"W N": 60}, baseline=baseline, lines=blue(fixed=True))
    assert model.evaluate(baseline).feasible
    (found,) = model.evaluate(own(Red=2)).violations
    assert (found.limit, found.section) == ("min_frequency", ("T", "S"))


@pytest.mark.parametrize(
    ("trips", "operation", "within", "past"),
    [
        (240, {"max_load_factor": 0.799}, own(Red=4, Blue=2), own(Red=3, Blue=2)),
        (60, {}, own(Red=10, Blue=2), own(Red=10, Blue=3)),
        (60, {"lines": blue(min_frequency=0)}, own(Red=2, Blue=2), own(Red=2, Blue=1)),
        (60, {}, own(Red=2, Blue=7), own(Red=2, Blue=8)),
        (60, {"max_fleet_cars": 3}, own(Red=3, Blue=2), own(Red=4, Blue=2)),
        (60, {"max_trains": 3}, own(Red=3, Blue=2), own(Red=4, Blue=2)),
    ],
    ids=["load", "section's most", "section's fewest", "turn-back", "cars", "trains"],
)
def test_searches_meet_each_limit_at_the_same_bound(trips, operation, within, past):
    model = evaluator(TRACK, {"W N": trips}, **operation)
    rows = model.rows_of([model.evaluate(within), model.evaluate(past)])
    assert (model.score(rows).excess > 0).sum(axis=1).tolist() == [0, 1]


def test_searches_keep_to_the_range_of_extra_services():
    through = Overrides(min_frequency=3, max_frequency=4)
    table = evaluator(TRACK, {"W N": 60}, through=through).table
    ranges = zip(table.is_own, table.min_frequency, table.max_frequency, strict=True)
    assert set(ranges) == {(True, 2, 12), (False, 3, 4)}


def test_a_plan_that_leaves_trips_with_no_way_is_refused():
    with pytest.raises(InputError, match=r"60 trips an hour with no way.* 'W' to 'N'.* 'Red'"):
        broken(own(Blue=2))
