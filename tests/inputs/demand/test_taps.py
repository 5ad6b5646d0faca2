"""Raw taps, paired by card."""

import random
from collections import Counter

import pytest

from tests.inputs.samples import NAMES, suggested, told
from throughrun_moo.inputs.tables.formats import delimited

WINDOW = 'window = ["08:00", "09:00"]'
HEADER = ("card_id", "time", "tap", "station")


def taps(*rows):
    """Each as "card 08:00 in P00"."""
    split = (row.split() for row in rows)
    return [HEADER, *((card, f"2025-08-13 {time}", way, stop) for card, time, way, stop in split)]


def journeys(scenario):
    trips = scenario.demand.trips
    return {(NAMES[o], NAMES[d]): trips[o, d] for o, d in zip(*trips.nonzero(), strict=True)}


@pytest.mark.parametrize(
    ("rows", "expected", "lone"),
    [
        (["a 08:50 in P00", "a 09:20 out Q01"], [("P00", "Q01")], 0),
        (
            ["a 07:50 in P01", "a 08:20 out Q02", "b 08:00 in P00", "b 08:09 out Q01"],
            [("P00", "Q01")],
            0,
        ),
        (
            ["a 08:00 in P02", "a 08:10 in P00", "a 08:20 out Q01", "a 08:30 out Q02"],
            [("P00", "Q01")],
            2,
        ),
        (
            ["a 08:00 in P02", "a 17:00 out Q02", "b 08:00 in P00", "b 08:09 out Q01"],
            [("P00", "Q01")],
            2,
        ),
        (["a 08:00 out P01", "a 08:00 in P00"], [("P00", "P01")], 0),
        (
            ["a 08:00 in P00", "a 08:10 in Hub", "a 08:10 out Hub", "a 08:20 out Q01"],
            [("P00", "Hub"), ("Hub", "Q01")],
            0,
        ),
    ],
    ids=["exit after", "entry before", "twice in", "hours later", "one minute", "a change"],
)
def test_an_entry_pairs_with_the_next_tap_if_that_is_an_exit(read, rows, expected, lone):
    scenario = read(taps(*rows), WINDOW)
    assert journeys(scenario) == dict.fromkeys(expected, 1)
    assert f" {lone} tap(s) had no partner" in " ".join(scenario.notes + scenario.warnings)
    assert bool(scenario.warnings) == bool(lone)


def test_shuffled_taps_in_many_batches_give_the_journeys_that_made_them(read, monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_ROWS", 97)
    draw = random.Random(1)
    rows = []
    made = Counter()
    for card in range(300):
        for hour in (7, 8, 9):
            origin, destination = draw.sample(NAMES, 2)
            rows.append(f"{card} {hour}:{draw.randrange(30):02} in {origin}")
            rows.append(f"{card} {hour}:{draw.randrange(30, 60)} out {destination}")
            made[origin, destination] += hour == 8
    rows += ["lost 08:00 in P00", "found 08:00 out P00", "bus 08:00 top-up Elsewhere"]
    draw.shuffle(rows)
    scenario = read(taps(*rows), WINDOW)
    assert journeys(scenario) == +made
    assert "2 tap(s) had no partner (entries: 1, exits: 1)" in told(scenario)
    assert "1 row(s) are neither an entry nor an exit" in told(scenario)


def test_taps_without_a_card_pair_with_nothing(read):
    rows = taps("a 08:00 in P00", "a 08:10 out Q01", "x 08:00 in P01", "x 08:10 out Q02")
    scenario = read([row if row[0] != "x" else ("", *row[1:]) for row in rows], WINDOW)
    assert journeys(scenario) == {("P00", "Q01"): 1}
    assert "without a card: 2" in scenario.warnings[0]


def test_an_unknown_exit_is_named_even_outside_the_window(refusal):
    assert "'Moon' is not a station" in refusal(taps("a 08:50 in P00", "a 09:20 out Moon"), WINDOW)


@pytest.mark.parametrize(
    ("header", "ways"),
    [
        (("uid", "time", "what", "station"), ("Tap In", "Tap Out")),
        (("uid", "time", "tap", "station"), ("进站", "出站")),
        (HEADER, ("22", "21")),
    ],
)
def test_what_is_not_recognised_is_asked_for(refusal, paste, header, ways):
    _, *rows = taps("a 08:00 0 P00", "b 08:01 0 P00", "c 08:02 0 P00", "a 08:10 1 Q01")
    rows = [(card, time, ways[int(way)], stop) for card, time, way, stop in rows]
    message = refusal([header, *rows], WINDOW)
    assert journeys(paste(suggested(message)[0])) == {("P00", "Q01"): 1}


def test_taps_can_be_counted_without_cards(read):
    rows = taps(*(f"a 08:00 {way} {name}" for name in NAMES for way in ("in", "out", "in", "out")))
    scenario = read(rows, WINDOW + '\ncolumns = { card = "" }')
    assert scenario.demand.trips.sum(axis=1) == pytest.approx(2)
    assert scenario.demand.basis == "estimated"


def test_a_card_is_followed_within_its_weekday(read):
    rows = [
        ("card", "weekday", "time", "tap", "station"),
        ("a", "Mon", "08:00:00", "in", "P00"),
        ("a", "Tue", "08:05:01", "in", "P01"),
        ("a", "Mon", "08:20:00", "out", "Q01"),
        ("a", "Tue", "08:25:00", "out", "Q02"),
    ]
    assert journeys(read(rows, WINDOW + '\nwhere = { weekday = "Mon" }')) == {("P00", "Q01"): 1}


def test_taps_that_never_pair_are_refused(refusal):
    assert "none of its 2 taps has a partner" in refusal(taps("a 08:00 in P00", "b 08:10 out Q01"))
