"""The network model on cases worked by hand."""

import pytest

from tests.models.drawn import evaluator, line, own, riders
from tests.plain_network import plain_baseline
from throughrun_moo import InputError, Link, Overrides, Service


def test_a_ring_worked_by_hand():
    track = [line("Ring", "N E S W N")]
    model = evaluator(track, {"W E": 120, "S W": 60}, baseline=own(Ring=4), change_penalty_min=3)
    found = model.evaluate(own(Ring=4))
    # W-E takes 10 minutes either way, so 8 trains an hour will do, and half ride on past N.
    # S-W takes 7.5 + 5 minutes one way, so the 15 minutes of the other way attract nobody.
    assert riders(model, own(Ring=4)) == [[[60, 0, 60, 60], [0, 60, 60, 0]]]
    assert found.wait_h == pytest.approx(120 / 16 + 60 / 8)
    assert (found.transfer_h, found.detour_h) == (0, 0)
    # Up, every section has 60. Down, one of the four has 60 for its 400 places.
    assert model.up_ways.tolist() == [0, 1, 0, 0]
    assert found.imbalance == pytest.approx(0.15**2 * (1 / 4) * (3 / 4))
    assert found.car_km == 2 * 12 * 4
    assert found.trains == (4,)  # a lap of 20 minutes needs 2 trains each way, and not 3 in all


@pytest.mark.parametrize(("slow_min", "share"), [(15, 0), (15 - 1e-8, 0), (15 - 1e-6, 0.5)])
def test_a_train_is_attractive_only_if_it_lowers_the_expected_time(slow_min, share):
    # Waiting for the fast line alone takes 5 minutes, and its ride 10.
    slow = line("Slow", "P Q", run_min=[slow_min], separate_track=True)
    model = evaluator([line("Fast", "P Q", km=6), slow], {"P Q": 60}, transfer_min=0)
    found = model.evaluate(own(Fast=6, Slow=6))
    assert riders(model, found.plan) == [[[60 * (1 - share)], [0]], [[60 * share], [0]]]
    assert found.detour_h == pytest.approx(5 * share)
    assert found.time_h == pytest.approx(5)


@pytest.mark.parametrize(("more_min", "share"), [(1e-8, 0.5), (-1e-8, 0.5), (1e-6, 1), (-1e-6, 0)])
def test_stops_and_platforms_within_the_tolerance_are_equally_good(more_min, share):
    def shares(track, trips):
        services = own(**{one.name: 6 for one in track})
        return [out[0] / 60 for out, _ in riders(evaluator(track, trips), services)]

    # Riders change from A to B at X or at Y, and B is `more_min` quicker between the two.
    beside = line("B", "X Y D", run_min=[5 - more_min, 5], separate_track=True)
    assert shares([line("A", "O X Y"), beside], {"O D": 60}) == [1, share]
    # People choose between the platforms of B and C, at their start or where they change.
    slower = line("C", "H D", run_min=[5 + more_min], separate_track=True)
    track = [line("A", "O H"), line("B", "H D"), slower]
    assert shares(track, {"H D": 60}) == [0, share, 1 - share]
    assert shares(track, {"O D": 60}) == [1, share, 1 - share]


@pytest.mark.parametrize(("more", "up"), [(-1e-6, 0), (0, 0), (1e-11, 0), (1e-6, 1)])
def test_up_is_the_busier_direction_or_else_the_listed_one(more, up):
    assert evaluator([line("A", "P Q")], {"P Q": 60, "Q P": 60 + more}).up_ways.tolist() == [up]


def test_riders_split_evenly_among_equally_good_stops():
    model = evaluator([line("A", "O X Y Z"), line("B", "X Y Z D")], {"O D": 90})
    assert [out for out, _ in riders(model, own(A=6, B=3))] == [[90, 60, 30], [30, 60, 90]]
    # The lines share their platforms, so nobody walks.
    assert model.evaluate(own(A=6, B=3)).time_h == pytest.approx(90 * (5 + 10) / 60)


@pytest.mark.parametrize(
    ("transfer_min", "on_b", "on_c", "wait_min"), [(2, 45, 45, 7.5), (0, 60, 30, 30 / 9)]
)
def test_people_on_foot_split_evenly_among_equally_good_platforms(
    transfer_min, on_b, on_c, wait_min
):
    # From H, B takes 5 + 10 minutes and C takes 10 + 5. On one platform, the first to come wins.
    track = [line("A", "O H"), line("B", "H D", km=6), line("C", "H D", separate_track=True)]
    trips = {"O D": 60, "H D": 30}
    model = evaluator(track, trips, transfer_min=transfer_min, change_penalty_min=1)
    found = model.evaluate(own(A=6, B=6, C=3))
    assert [out for out, _ in riders(model, found.plan)] == [[60], [on_b], [on_c]]
    assert found.wait_h == pytest.approx((60 * 5 + 90 * wait_min) / 60)
    assert found.transfer_h == pytest.approx(60 * (transfer_min + 1) / 60)


def test_a_through_train_arrives_at_one_platform_and_leaves_from_another():
    track = [line("A", "W H E"), line("B", "N H S")]
    trips = {"W S": 60, "H S": 60}
    model = evaluator(track, trips, [Link("H", ("A", "B"))], transfer_min=20)
    services = [*own(A=2, B=2), Service("Through", 4, 1, ("W", "S"))]
    # From W everyone stays aboard for nothing. At H it leaves beside B's trains.
    assert [out for out, _ in riders(model, services)] == [[0, 0], [0, 20], [60, 100]]
    assert model.evaluate(services).time_h == pytest.approx(7.5 + 5)


def test_a_shared_section_takes_its_length_and_time_from_the_first_line():
    track = [line("A", "P Q R"), line("B", "P Q S", km=(3.3, 3))]
    found = evaluator(track, {"P S": 60}).evaluate(own(A=2, B=2))
    assert (found.car_km, found.trains) == (2 * 2 * (6 + 6), (1, 1))


def test_lines_that_share_a_section_must_agree_within_a_tenth():
    with pytest.raises(InputError, match=r"3 km on line 'A' and 3\.31 km on line 'B'"):
        evaluator([line("A", "P Q R"), line("B", "P Q S", km=(3.31, 3))], {"P S": 60})
    with pytest.raises(InputError, match=r"4\.4 running minutes on line 'B'.* separate_track"):
        evaluator([line("A", "P Q R"), line("B", "P Q S", run_min=(4.4, 5))], {"P S": 60})


@pytest.mark.parametrize(("more_min", "trains"), [(0, (3, 6)), (1e-9, (3, 6)), (1e-6, (4, 8))])
def test_a_whole_number_of_trains_is_not_rounded_up(more_min, trains):
    # A round trip and a lap both take half an hour, give or take `more_min`.
    track = [
        line("A", "P Q", run_min=[10 + more_min]),
        line("Ring", "Q R S Q", run_min=[10, 10, 10 + more_min]),
    ]
    assert evaluator(track, {"P R": 60}).evaluate(own(A=6, Ring=6)).trains == trains


def test_an_extra_service_has_the_smallest_cars_and_the_turning_time_of_each_end():
    track = [line("A", "W H"), line("B", "H E")]
    lines = [Overrides(car_capacity=80, turnback_min=0), Overrides(turnback_min=20)]
    services = [*own(A=2, B=2), Service("Through", 6, 2, ("W", "E"))]
    for through, places, trains in [
        (Overrides(), 6 * 2 * 80, 4),  # a round trip of 20 + 0 + 20 minutes
        (Overrides(car_capacity=150, turnback_min=15), 6 * 2 * 150, 5),
    ]:
        model = evaluator(track, {"W E": 60}, lines=lines, through=through)
        found = model.evaluate(services)
        assert [loads.places for loads in model.loads(found)] == [2 * 80, 2 * 100, places]
        assert found.trains[2] == trains


def test_the_derived_baseline_adds_trains_to_the_fullest_service():
    # A train of two cars takes 240. Alone, A needs 3 trains and B needs 2, but with those the
    # trunk has 1,300 riders for 5 trains. A is the fuller there, so it gets the sixth.
    track = [line("A", "P Q R"), line("B", "P Q S")]
    trips = {"Q R": 700, "P Q": 1300}
    baseline = evaluator(track, trips).baseline()
    assert baseline.plan == (Service("A", 4, 2), Service("B", 2, 2))
    assert baseline.feasible
    assert evaluator(track[::-1], trips).baseline().plan == baseline.plan[::-1]


def test_the_derived_baseline_starts_from_each_lines_own_values():
    track = [line("A", "P Q"), line("B", "Q R"), line("C", "R S")]
    lines = [Overrides(min_frequency=5), Overrides(min_frequency=0), Overrides(formations=(1,))]
    baseline = evaluator(track, {"R S": 480}, lines=lines).baseline()
    # C's 480 riders fill four trains exactly to the limit.
    assert baseline.plan == (Service("A", 5, 2), Service("B", 2, 2), Service("C", 4, 1))


def test_a_line_wholly_on_shared_track_may_run_the_other_lines_longer_trains():
    track = [line("Shuttle", "P Q"), line("Main", "P Q R")]
    model = evaluator(track, {"P R": 60}, lines=[Overrides(formations=(1,))])
    assert model.baseline().plan == (Service("Shuttle", 2, 2), Service("Main", 2, 2))
    assert model.baseline().plan == tuple(plain_baseline(model.scenario).routes)
    assert model.baseline().feasible
