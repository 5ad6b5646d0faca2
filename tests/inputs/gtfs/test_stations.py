"""Which stops are one station, and what it is called."""

from pathlib import Path

import pytest

from tests.inputs.gtfs.feeds import Feed


def crossing(km, name="K", transfer=None):
    """Y's stop K lies so far north of X's stop C."""
    feed = Feed().stop("K", (2, km), stop_name=name).line("X", "ABCDE").line("Y", "KG")
    if transfer is not None:
        feed.add("transfers", from_stop_id="C", to_stop_id="K", transfer_type=transfer)
    return feed


@pytest.mark.parametrize(
    ("feed", "words"),
    [
        (crossing(0.15), "'C' and 'K', 150 m apart, are joined by distance alone, as C."),
        (crossing(0.35, "c"), "'c' (stop K), 350 m apart, are joined by name and distance, as C."),
        (crossing(0.5, transfer=2), "'C' and 'K', 500 m apart, are joined by transfers.txt, as C."),
        (crossing(0.5, transfer=""), "500 m apart, are joined by transfers.txt"),
        (
            crossing(0.7).stop("hall", (2, 0), stop_name="C", location_type=1)
            .stop("C", parent_station="hall").stop("K", parent_station="hall"),
            "joined by a parent station: C (700 m).",
        ),
    ],
)  # fmt: skip
def test_every_join_is_listed_with_its_distance(init, feed, words):
    found = init(feed)
    assert found.lines == {"X": "ABCDE", "Y": "CG"}
    assert found.network.station_named("K") == "C"
    assert words in found.said


@pytest.mark.parametrize(
    ("feed", "words"),
    [
        (crossing(0.25), "The nearest are 'C' and 'K', 0.25 km apart."),
        (crossing(0.54, "C"), "Two stations 540 m apart are both called 'C'."),
        (crossing(0.05, transfer=3), "fall into 2 parts"),
        (crossing(0.9, transfer=2), "900 m apart. They are not one station, since that is too far"),
        (
            crossing(0.3, "C").add("transfers", from_stop_id="A", to_stop_id="B"),
            "Two stations 300 m apart",
        ),
    ],
    ids=["a walk", "namesakes", "barred", "a long transfer", "not among those listed"],
)
def test_stops_that_stay_apart(init, feed, words):
    found = init(feed)
    assert len(found.network.names) == 7
    assert words in found.said


def test_neighbours_on_a_line_are_never_joined(init):
    feed = Feed(K=(1.1, 0)).line("X", "ABKC").add("transfers", from_stop_id="B", to_stop_id="K")
    found = init(feed)
    assert found.lines == {"X": "ABKC"}
    assert "since their lines would call at it twice" in found.said


def test_each_direction_may_have_its_own_stop(init):
    feed = Feed().stop("K", (1.3, 0), stop_name="B").stop("L", (2, 0.02), stop_name="C south")
    found = init(feed.trip("X", "ABCD").trip("X", "DLKA"))
    assert found.lines == {"X": "ABCD"}
    assert "Stops of one name on one route, joined: B (300 m)." in found.said
    assert "without calling" not in found.said


def test_a_fare_export_matches_by_ids_and_codes(init):
    feed = Feed().stop("hall", (0, 0), stop_name="Alder", stop_code="ALD")
    feed.stop("A", parent_station="hall", stop_name="Platform 1", stop_code="007")
    feed.stop("B", stop_name="Birch", stop_code="same").stop("C", stop_code="same")
    found = init(feed.line("X", "ABC"))
    assert "fit several stations, so they are no aliases: 'same'." in found.said
    Path("new/od.csv").write_text("origin,destination,trips\nALD,B,1\n007,B,2\nhall,B,4\nA,B,8")
    assert found.reloaded().demand.trips[0, 1] == 15


def test_ids_never_change_what_a_pairs_station_numbers_mean(init):
    feed = (
        Feed().line("X", "ABC").line("Y", "CFG").stop("A", stop_code="4").stop("B", stop_code="b1")
    )
    network = init(feed, "--routes", "X", "Y").network
    assert (network.station_typed("4"), network.aliases) == ("F", {"b1": "B"})
    assert init(feed, folder="whole").network.station_named("4") == "A"


def test_names_stay_text(init):
    name = '=A1 "x" \\ [b]\n#;'
    feed = Feed().line("X", "ABCDE").line("Y", "GFCHI").line("X", "ABCFG", 2)
    feed.stop("C", stop_name=name).stop("G", stop_name="@G").route("Y", route_short_name="+" + name)
    found = init(feed)
    plain = name.replace("\n", " ")
    assert found.network.links[0].at == plain
    assert found.network.lines[1].name == "+" + plain
    assert "'+=A1" in Path("new/today.csv").read_text()
