"""The solver alone, on two lines that part and meet again with every slot taken."""

import numpy as np
import pytest

from tests.timetable.cases import parting_lines
from throughrun_moo import NoFeasiblePlanError
from throughrun_moo.domain.track.routes import own_route
from throughrun_moo.timetable.courses import courses_of
from throughrun_moo.timetable.first_hour import first_hour


def solved(detour_s, riders=(1, 1), **operation):
    scenario, _ = parting_lines(detour_s, **operation)
    routes = [own_route(scenario.network, line) for line in scenario.network.lines]
    passengers = np.repeat(riders, 2)[:, None] * np.ones(4)
    return first_hour(scenario, courses_of(scenario, routes), [3] * 4, passengers, time_limit=10)


@pytest.mark.parametrize(("detour_s", "minutes"), [(0, 0), (120, 1), (240, None)])
def test_the_quicker_line_is_held_for_the_difference(detour_s, minutes):
    holds = solved(detour_s, max_hold_min=minutes).holds
    assert [set(own.sum(axis=1)) for own in holds] == [{detour_s}, {detour_s}, {0}, {0}]


@pytest.mark.parametrize(("detour_s", "minutes"), [(1, 0), (121, 1), (241, None)])
def test_a_second_more_than_two_holds_is_proven_impossible(detour_s, minutes):
    with pytest.raises(NoFeasiblePlanError, match=r"No timetable exists.*'A', 'B'.*max_hold_min"):
        solved(detour_s, max_hold_min=minutes)


def test_the_emptier_line_is_held():
    # Slots are 20 minutes apart, so A can wait 8 minutes for B, or B 12 for the next A.
    holds = solved(480, riders=(900, 30), max_hold_min=6).holds
    assert [set(own.sum(axis=1)) for own in holds] == [{0}, {0}, {720}, {720}]
