"""A scenario built in code gets the same care as one that is read from files."""

import numpy as np
import pandas as pd
import pytest

from tests.models.drawn import line
from throughrun_moo import (
    Demand,
    Extra,
    InputError,
    Line,
    Network,
    Operation,
    Overrides,
    Scenario,
    Service,
    Station,
    evaluate,
)

RED = line("Red", "W H* E")
NETWORK = Network([RED])
TRIPS = np.array([[0, 10, 20], [30, 0, 40], [50, 60, 0]])


def town(**changes):
    return Scenario(**{"name": "Town", "network": NETWORK, "demand": Demand(TRIPS)} | changes)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: Station("H", 6, turnback="no"), "station 'H': turnback is 'no'. Give True or"),
        (lambda: Station("H", "6"), "station 'H': km is '6'. Give a number"),
        (lambda: Station("H", 6, aliases="HUB"), "aliases is 'HUB'. Give a list"),
        (lambda: Station("H", 6, max_turnbacks=2.5), "max_turnbacks is 2.5. Give a whole number"),
        (lambda: Line("Red", ["W", "E"]), "line 'Red': stations holds 'W'. Give a list of Station"),
        (lambda: Line("Red", RED.stations, separate_track="no"), "separate_track is 'no'"),
        (lambda: Network(RED), "lines is .*. Give a list of Line"),
        (lambda: Network([RED], [("H", "Red", "Blue")]), "links holds .*. Give a list of Link"),
        (lambda: Network([RED, line("Blue", "h S")]), "'H' and 'h' are one name"),
        (lambda: Overrides(fixed="no"), "fixed is 'no'"),
        (lambda: Operation(formations=6), "formations is 6. Give a list"),
        (lambda: Operation(lines={"Red": Overrides()}), "Give a list of Overrides"),
        (lambda: Extra(short_turns="false"), "short_turns is 'false'"),
        (lambda: Extra(candidates=[["W", "H"]]), "candidates holds .*. Give a list of Service"),
        (lambda: town(demand=TRIPS), r"Give Demand\(...\)"),
        (lambda: town(extra=2), r"extra is 2. Give Extra\(most=...\)"),
        (lambda: town(baseline=[6, 6]), "baseline holds 6"),
        (lambda: evaluate(town(), Service("Red", 6, 6)), "the plan is .*. Give a list of Service"),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(mistake, words):
    with pytest.raises(InputError, match=words):
        mistake()


def test_a_frame_of_demand_is_read_by_its_labels():
    frame = pd.DataFrame(TRIPS, index=list("WHE"), columns=list("WHE"))
    shuffled = frame.loc[list("EWH"), list("HEW")]
    assert town(demand=Demand(shuffled)).demand.trips.tolist() == TRIPS.tolist()
    with pytest.raises(InputError, match="labels lack 'H'"):
        town(demand=Demand(frame.rename(index={"H": "Hub"})))


def test_a_frame_without_names_is_read_in_order():
    with_diagonal = pd.DataFrame(TRIPS + np.eye(3))
    assert town(demand=Demand(with_diagonal)).demand.trips.tolist() == TRIPS.tolist()
