from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.networks import generated_network
from throughrun_moo import Extra, Overrides, Restriction
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.models.network.route_table import Plans

seeds = st.integers(0, 10**6)
RANGE_LIMITS = {"formations", "fixed", "max_frequency"}


def prepared(seed, restriction=None, **options):
    evaluator = evaluator_for(generated_network(seed, **options))
    return evaluator, solver_for(evaluator, restriction).space, np.random.default_rng(seed)


@settings(max_examples=25)
@given(seeds)
def test_an_outline_survives_its_chromosome(seed):
    _, space, random = prepared(seed, extra=Extra(most=3))
    rows = space.draw(30, random)
    assert space.contains(rows).all()
    assert space.keys(space.encoding.decode(space.encoding.encode(rows))) == space.keys(rows)


@settings(max_examples=25)
@given(seeds)
def test_any_chromosome_and_any_move_gives_a_plan_in_range(seed):
    evaluator, space, random = prepared(seed, max_frequency=30)
    encoding = space.encoding
    rows = encoding.decode(random.integers(2, size=(10, encoding.length)))
    moved = np.vstack(
        [space.moves.every(rows[0]), space.moves.at_random(rows.repeat(30, 0), random)]
    )
    assert len(np.unique(moved, axis=0)) > 100
    assert space.contains(np.vstack([rows, moved])).all()
    for row in [*rows, *random.choice(moved, 10)]:
        found = evaluator.evaluate_row(row)
        assert not {violation.limit for violation in found.violations} & RANGE_LIMITS
        assert len({service.route.track for service in found.extra_services}) == len(
            found.extra_services
        )


def test_the_chromosome_has_genes_for_each_line_and_each_extra_service():
    evaluator, space, _ = prepared(3, extra=Extra(most=2), own_values=False)
    lines = len(evaluator.scenario.network.lines)
    assert len(space.encoding.widths) == lines + 2 + 2  # frequencies, and two routes
    assert space.encoding.length == space.encoding.bits  # and none for formations


@pytest.mark.parametrize("seed", range(4))
def test_the_size_counts_each_plan_once(seed):
    lines = (Overrides(min_frequency=0), Overrides(fixed=True))
    options = {"min_frequency": 3, "max_frequency": 4, "load": 0.05, "turnback_share": 0}
    _, space, _ = prepared(
        seed, Restriction(formations=[3]), own_values=False, lines=lines, **options
    )
    ranges = space.ranges
    own = 5 * 2 ** (
        ranges.permanent - 2
    )  # the first line has 0 to 4 trains, and the second is fixed
    extras = [
        choice
        for count in range(3)
        for routes in combinations(ranges.candidates, count)
        for choice in product(*([(route, f) for f in (3, 4)] for route in routes))
    ]
    assert space.size == own * len(extras)


def test_repair_adds_the_trains_that_the_load_asks_for():
    evaluator, space, _ = prepared(1, load=0.3, max_frequency=40, own_values=False)
    least = space.ranges.least()[None]
    excess = evaluator.score(least).excess
    loads = excess[0, : space.ranges.permanent]
    assert (loads > 0).any()
    repaired = space.repaired(least, excess, lengthen=False)
    added = (Plans.of(repaired).frequencies - Plans.of(least).frequencies)[0, : len(loads)]
    assert ((added > 0) == (loads > 0)).all()
    assert evaluator.score(repaired).excess[0, : len(loads)].max() < loads.max() / 2
