"""Where trains can run: links, shortest routes, candidates, and where a route breaks."""

import pytest

from tests.models.drawn import line
from throughrun_moo import Extra, InputError, Link, Network, Service
from throughrun_moo.domain.track.route_finding import directions_for, find_route
from throughrun_moo.models.network.candidates import candidate_routes

CROSS = (line("A", "W H E"), line("B", "N H S"))
BESIDE = line("C", "E F")
EVERY_TURN = {"W H N", "W H S", "E H N", "E H S"}


def route(network, stops, line=None):
    return " ".join(find_route(network, "Extra", stops.split(), line).stations)


def candidates(network, **extra):
    return {" ".join(found.stations) for found in candidate_routes(network, Extra(**extra)).routes}


def test_a_link_is_assumed_only_between_two_lines_that_share_one_station():
    assert candidates(Network(CROSS)) == EVERY_TURN
    assert candidates(Network(CROSS, [])) == set()
    assert candidates(Network([*CROSS, BESIDE])) == set()
    assert candidates(Network([line("A", "W H I E"), line("B", "N H X I S")])) == set()


def test_a_link_allows_every_movement_between_its_lines():
    assert candidates(Network([*CROSS, BESIDE], [Link("H", ("A", "B"))])) == EVERY_TURN


@pytest.mark.parametrize("toward", [("W", "S"), ("S", "W")])
def test_toward_keeps_a_link_to_two_sides(toward):
    network = Network(CROSS, [Link("H", ("A", "B"), toward)])
    assert candidates(network) == {"W H S"}
    assert route(network, "S W") == "S H W"


def test_toward_names_the_nearer_side_of_a_ring():
    track = [line("Ring", "H P* Q* R* S* H"), line("Spur", "H Z")]
    network = Network(track, [Link("H", ("Ring", "Spur"), ("R", "Z"))])
    assert route(network, "Z P") == "Z H S R Q P"


def test_toward_a_neighbour_on_a_ring_means_the_section_to_it_however_long():
    track = [line("Ring", "H P* Q* H", km=(9, 1, 1)), line("Spur", "H Z")]
    network = Network(track, [Link("H", ("Ring", "Spur"), ("P", "Z"))])
    assert route(network, "Z Q") == "Z H P Q"


def test_toward_the_far_side_of_a_ring_is_refused():
    track = [line("Ring", "H P Q R H"), line("Spur", "H Z")]
    with pytest.raises(InputError, match="'Q' is halfway round the ring"):
        Network(track, [Link("H", ("Ring", "Spur"), ("Q", "Z"))])


def test_a_network_has_at_most_30_lines_and_600_stations():
    spokes = [line(f"L{n}", f"Hub S{n}") for n in range(31)]
    assert len(Network(spokes[:30]).lines) == 30
    with pytest.raises(InputError, match=r"31 lines\. List from 1 to 30"):
        Network(spokes)
    names = [f"S{n}" for n in range(601)]
    assert len(Network([line("Long", " ".join(names[:600]))]).names) == 600
    with pytest.raises(InputError, match="601 stations, and the most is 600"):
        Network([line("Long", " ".join(names))])


def test_all_links_every_interchange():
    beyond = {"W H E F", "N H E F", "S H E F"}
    assert candidates(Network([*CROSS, BESIDE], "all")) == EVERY_TURN | beyond


def test_trains_pass_between_lines_over_a_shared_section_but_never_reverse():
    network = Network([line("A", "P X Y Q"), line("B", "R X Y S")])
    assert candidates(network) == {"P X Y S", "Q Y X R"}


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (Link("W", ("A", "B")), "do not share the station 'W'. Put it at one of 'H'"),
        (Link("H", ("A", "A")), "joins line 'A' to itself"),
        (Link("H", ("A", "Z")), "'Z' is no line"),
        (Link("H", ("A", "B"), ("W", "E")), "a station of line 'A' and one of line 'B'"),
    ],
)
def test_a_faulty_link_is_refused(link, words):
    with pytest.raises(InputError, match=rf"links\[1\]: .*{words}"):
        Network(CROSS, [link])


def test_a_ring_has_a_short_turn_each_way_round():
    network = Network([line("Ring", "N E* S W* N")])
    assert candidates(network) == {"E S W", "W N E"}


def test_a_train_may_end_where_any_line_on_its_last_section_turns():
    network = Network([line("A", "P X Y Q"), line("B", "R X Y* S")])
    assert route(network, "P Y") == "P X Y"
    with pytest.raises(InputError, match="ends at 'Y', where line 'A' has no turn-back"):
        route(network, "Q Y")


def test_the_shortest_route_passes_no_station_twice():
    # From P, a train could reach Q in 15 km by turning round the loop, and passing H twice.
    track = [line("A", "P H X"), line("B", "X Y H Q"), line("Long", "P L Q", km=30)]
    network = Network(track, [Link("X", ("A", "B"))])
    assert route(network, "P Q") == "P L Q"
    with pytest.raises(InputError, match="no train can run from 'P' to 'Q'"):
        route(Network(track[:2], network.links), "P Q")


def test_a_detour_may_share_its_start_with_a_shorter_way_that_loops():
    # The short way to X leads through H, which the train must pass again after X.
    track = [line("A", "P H X"), line("B", "X Y H Q"), line("Long", "P L X", km=30)]
    network = Network(track, [Link("X", ("A", "B")), Link("X", ("Long", "B"))])
    assert route(network, "P Q") == "P L X Y H Q"
    assert "P L X Y H Q" in candidates(network)


def test_via_and_line_choose_among_routes():
    side = line("Side", "P Q", km=7, separate_track=True)
    network = Network([line("A", "P X Q"), line("B", "P Y Q", km=4), side])
    assert route(network, "P Q") == "P X Q"
    assert route(network, "P Y Q") == "P Y Q"
    assert route(network, "P Q", "Side") == "P Q"


def test_listed_candidates_replace_the_generated_ones():
    ideas = [Service("Idea", 1, 1, ("S", "W")), Service("Again", 1, 1, ("W", "S"))]
    (found,) = candidate_routes(Network(CROSS), Extra(candidates=ideas)).routes
    assert (found.name, found.stations) == ("Idea", ("S", "H", "W"))


@pytest.mark.parametrize(
    ("stops", "words"),
    [
        ("W N", "breaks at 'H', where no track leads from 'W' on line 'A' to 'N' on line 'B'"),
        ("S F", "breaks at 'H', where no track leads from 'S' on line 'B' to 'E' on line 'A'"),
        ("W F", "breaks at 'E', where no track leads from 'H' on line 'A' to 'F' on line 'C'"),
        ("W E S", "by way of 'E'. It breaks at 'E', where the train would have to reverse"),
        ("W H", "ends at 'H', where line 'A' has no turn-back.* can turn: 'W', 'E'"),
        ("W Y", "no track joins 'W' to it"),
        ("W H W", "starts and ends at 'W'. Only a ring may"),
        ("W H H E", "names 'H' twice"),
        ("W Nowhere", "'Nowhere' is no station"),
    ],
)
def test_an_error_says_where_a_route_breaks(stops, words):
    track = [*CROSS, BESIDE, line("Island", "Y Z")]
    with pytest.raises(InputError, match=words):
        route(Network(track, [Link("H", ("A", "B"), ("W", "S"))]), stops)


def test_routes_on_parallel_tracks_are_named_and_stored_with_their_line():
    network = Network([line("Slow", "A B* C"), line("Fast", "A B* C", separate_track=True)])
    found = {one.name: one for one in candidate_routes(network, Extra()).routes}
    assert set(found) == {f"{s} on {n}" for s in ("A to B", "B to C") for n in ("Slow", "Fast")}
    assert directions_for(network, found["A to B on Fast"]) == (("A", "B"), "Fast")
