"""The moves of the local search, on two lines that cross at H and are linked there."""

import numpy as np
import pytest

from tests.models.drawn import line
from throughrun_moo import Demand, Extra, Network, Operation, Scenario, Service
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.models.network.route_table import Plans


class Crossing:
    """An outline is written as in `{"WE": 6, "NS": 4, "NW": 3}`, by the ends of its services."""

    def __init__(self, **limits):
        network = Network([line("Red", "W V* H D* E"), line("Blue", "N H S")])
        operation = Operation(min_frequency=2, max_frequency=12, formations=(3, 6), **limits)
        trips = Demand(np.arange(49).reshape(7, 7))
        self.evaluator = evaluator_for(
            Scenario("X", network, trips, operation, extra=Extra(most=2))
        )
        self.space = solver_for(self.evaluator).space

    def row(self, outline, cars=6):
        own = [Service("Red", outline["EW"], cars), Service("Blue", outline["NS"], cars)]
        routes = {ends(route): route for route in self.evaluator.table.routes[2:]}
        extras = [
            Service(routes[key].name, trains, cars, routes[key].stations)
            for key, trains in outline.items()
            if key in routes
        ]
        rows = self.evaluator.rows_of([self.evaluator.evaluate([*own, *extras])])
        return self.space.ranges.clip(rows)[0]

    def outlines(self, rows):
        routes = self.evaluator.table.routes
        return [
            {ends(routes[route]): f for route, f in zip(numbers, trains, strict=True) if f}
            for numbers, trains in zip(*Plans.of(rows)[:2], strict=True)
        ]

    def neighbours(self, outline):
        return self.outlines(self.space.moves.every(self.row(outline)))


def ends(route):
    return "".join(sorted(route.ends))


START = {"EW": 5, "NS": 4, "NW": 3, "ES": 4}


@pytest.mark.parametrize(
    "reached",
    [
        pytest.param(START | {"EW": 6}, id="a train more"),
        pytest.param(START | {"EW": 3, "NW": 5}, id="trains shifted to an overlapping service"),
        pytest.param(START | {"EW": 4, "NS": 3, "NW": 4}, id="traded with both lines"),
        pytest.param({"EW": 5, "NS": 4, "NV": 3, "ES": 4}, id="an end moved"),
        pytest.param({"EW": 5, "NS": 4, "SW": 3, "EN": 4}, id="tails swapped"),
        pytest.param(START | {"NW": 6}, id="half the length, twice as often"),
        pytest.param(START | {"NS": 8}, id="the same on a line"),
        pytest.param({"EW": 8, "NS": 7, "ES": 4}, id="handed back to the lines"),
        pytest.param({"EW": 5, "NS": 4, "DV": 2, "ES": 4}, id="another route"),
    ],
)
def test_a_single_move(reached):
    assert reached in Crossing().neighbours(START)


def test_two_lines_swap_the_tails_of_the_trains_that_they_can_spare():
    assert {"EW": 4, "NS": 2, "NW": 3, "ES": 3} in Crossing().neighbours({"EW": 7, "NS": 5})


@pytest.mark.parametrize(
    ("before", "after"),
    [
        pytest.param({"EW": 3, "SW": 3, "SV": 4}, {"EW": 3, "VW": 3, "SV": 7}, id="two extras"),
        pytest.param({"EW": 6, "EV": 3}, {"EW": 2, "VW": 4, "EV": 7}, id="a line's spare trains"),
    ],
)
def test_a_service_is_split_where_it_meets_another_and_can_be_joined_again(before, after):
    before, after = ({"NS": 4} | outline for outline in (before, after))
    assert after in Crossing().neighbours(before)
    assert before in Crossing().neighbours(after)


def test_services_that_share_no_track_trade_trains_only_under_a_cap():
    lent = START | {"NW": 4, "ES": 3}
    assert lent not in Crossing().neighbours(START)
    assert lent in Crossing(max_trains=99).neighbours(START)


def test_refining_changes_routes_far_less_often():
    crossing = Crossing()
    rows = np.tile(crossing.row(START), (2_000, 1))

    def share_rerouted(refining):
        moved = crossing.space.moves.at_random(rows, np.random.default_rng(0), refining=refining)
        return np.mean([bool(one.keys() - START.keys()) for one in crossing.outlines(moved)])

    assert 0 < share_rerouted(refining=True) < share_rerouted(refining=False) / 2


def test_on_full_track_the_others_give_way_to_the_favoured_service():
    crossing = Crossing()
    crowded = crossing.row({"EW": 6, "NS": 4, "NW": 9})[None]
    through = Plans.of(crowded).routes[:, 2]
    fit = crossing.space.ranges.fit
    assert crossing.outlines(fit(crowded)) == [{"EW": 6, "NS": 4, "NW": 6}]
    assert crossing.outlines(fit(crowded, through)) == [{"EW": 3, "NS": 3, "NW": 9}]


def test_a_service_that_nearly_fits_shorter_trains_is_given_enough_for_them():
    crossing = Crossing()
    row = crossing.row({"EW": 8, "NS": 8})[None]
    excess = np.full((1, crossing.evaluator.limit_count), -1.0)
    excess[0, :2] = -0.45, -0.2  # three cars would be 110% and 160% of the limit
    assert crossing.outlines(crossing.space.tightened(row, excess)) == [{"EW": 9, "NS": 8}]
    excess[0, 0] = -0.2
    assert not len(crossing.space.tightened(row, excess))
