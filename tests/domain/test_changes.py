"""What counts as one change, and as one fault."""

import pytest

from tests.cases import with_operation
from tests.networks import plain_line, scenario_of
from throughrun_moo import Service, evaluate
from throughrun_moo.domain.plans.changes import changes_between
from throughrun_moo.domain.plans.evaluation import faults
from throughrun_moo.reports.words.changes import change_row, changes_sentences

SCENARIO = scenario_of(plain_line("L", "ABCDEF"))


def plan(own, *extras):
    """The line's own frequency, and each extra service as its two ends and its frequency."""
    services = [Service(f"x{n}", int(one[2:]), 6, list(one[:2])) for n, one in enumerate(extras)]
    return evaluate(SCENARIO, [Service("L", own, 6), *services])


def rows(before, after):
    changes = changes_between(before, after)
    return [change_row(SCENARIO.network, change)[1:] for change in changes]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (["BD3"], ["DB3"], []),
        (["BD3", "CE2"], ["CE2", "BD3"], []),  # the names have changed places
        (["BD3"], ["BD5"], [("3 an hour", "5 an hour")]),
        (["BD3"], [], [("3 an hour", "withdrawn")]),
        ([], ["BD3"], [("none", "3 an hour, 6 cars")]),
        (["BD3"], ["BE4"], [("3 an hour", "4 an hour, turning at E and not D")]),
        (["BD3"], ["CE3"], [("3 an hour", "withdrawn"), ("none", "3 an hour, 6 cars")]),
        (["BD3", "BD4"], ["BD4"], [("3 an hour", "withdrawn")]),
    ],
)
def test_services_are_matched_by_route(before, after, expected):
    assert rows(plan(4, *before), plan(4, *after)) == expected


def test_moved_ends_are_paired_for_the_fewest_changes():
    """A to D overlaps B to D most, but only it can be what A to B has become."""
    changes = changes_between(plan(4, "BD3", "AB3"), plan(4, "AD3", "DE3"))
    assert {(old.route.ends, new.route.ends) for old, new in changes} == {
        (("A", "B"), ("A", "D")),
        (("B", "D"), ("D", "E")),
    }


def test_a_plan_in_sentences_names_what_is_withdrawn():
    assert changes_sentences(SCENARIO.network, plan(4, "AB3", "CD2"), plan(7, "CE1")) == (
        "Trains an hour: 7 on Line L. Withdraw x0. Replace x1 by short-turn trains between C and E "
        "(1 an hour, 6 cars)."
    )


def test_an_overload_along_a_stretch_is_one_fault():
    """The middle sections carry most: 16.2 trips from C to D, and 10.8 back."""
    crowded = evaluate(with_operation(SCENARIO, car_capacity=9), [Service("L", 1, 1)])
    overloads = [fault for fault in faults(crowded) if fault.worst.is_overload]
    assert sum(one.is_overload for one in crowded.violations) == 3
    assert [(fault.worst.section, fault.stretch) for fault in overloads] == [
        (("C", "D"), ("B", "E"))
    ]
