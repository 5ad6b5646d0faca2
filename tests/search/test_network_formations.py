"""The formations that an outline is given, against trying them all."""

from itertools import product

import numpy as np
import pytest

from tests.cases import with_operation
from tests.networks import generated_network
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search import chooser
from throughrun_moo.models.network.search.chooser import FormationChooser, aims_for
from throughrun_moo.scoring.ranking import non_dominated


def drawn(seed, **limits):
    scenario = with_operation(generated_network(seed, load=0.25, formations=(3, 4, 6)), **limits)
    evaluator = evaluator_for(scenario)
    space = solver_for(evaluator).space
    return evaluator, space.ranges, space.draw(40, np.random.default_rng(seed))


def feasible_formations(evaluator, ranges, outline):
    routes, frequencies, _ = outline.reshape(3, -1)
    options = [
        ranges.formations_of(r) if f else [0] for r, f in zip(routes, frequencies, strict=True)
    ]
    rows = np.array([[*routes, *frequencies, *cars] for cars in product(*options)])
    objectives, excess = evaluator.score(rows)
    feasible = excess.max(axis=1) <= 0
    return rows[feasible], objectives[feasible]


@pytest.mark.parametrize("limits", [{}, {"max_fleet_cars": 60}])
@pytest.mark.parametrize("seed", range(5))
def test_an_outline_gets_its_best_formations_or_all_that_none_beats(seed, limits, monkeypatch):
    monkeypatch.setattr(chooser, "_ROOM_PER_OUTLINE", 1)  # so that the room runs out
    evaluator, ranges, outlines = drawn(seed, **limits)
    best = FormationChooser(evaluator, ranges, aims_for("weighted", evaluator.ranking)).plans(
        outlines
    )
    front = FormationChooser(evaluator, ranges, aims_for("pareto", evaluator.ranking)).plans(
        outlines
    )
    assert best.owners.tolist() == list(range(len(outlines)))
    sizes = []
    for number, outline in enumerate(outlines):
        rows, objectives = feasible_formations(evaluator, ranges, outline)
        assert (best.scored.excess[number].max() <= 0) == bool(len(rows))
        if len(rows):
            expected = rows[evaluator.ranking.best(rows, objectives)]
            assert best.rows[number].tolist() == expected.tolist()
            chosen = front.rows[front.owners == number].tolist()
            assert sorted(chosen) == rows[non_dominated(objectives)].tolist()
            sizes.append(len(chosen))
    assert max(sizes) > 3


def test_with_too_many_combinations_trains_are_lengthened_one_by_one():
    evaluator, ranges, outlines = drawn(0)
    every, few = (
        FormationChooser(evaluator, ranges, aims_for("weighted", evaluator.ranking), most).plans(
            outlines
        )
        for most in (1024, 1)
    )
    feasible = every.scored.excess.max(axis=1) <= 0
    assert np.array_equal(few.scored.excess.max(axis=1) <= 0, feasible)
    assert (few.rows == every.rows).all(axis=1).mean() >= 0.9

    front = FormationChooser(evaluator, ranges, aims_for("pareto", evaluator.ranking), 1).plans(
        outlines[feasible]
    )
    assert front.scored.excess.max() <= 0
    assert len(front.rows) > 2 * feasible.sum()


def test_an_overloaded_service_gets_its_longest_trains():
    evaluator, ranges, _ = drawn(1)
    least = FormationChooser(evaluator, ranges, aims_for("weighted", evaluator.ranking)).plans(
        ranges.least()[None]
    )
    routes, _, cars = (part[0] for part in Plans.of(least.rows))
    overloaded = least.scored.excess[0, : ranges.services] > 0
    assert overloaded.any()
    assert np.array_equal(cars[overloaded], ranges.longest[routes[overloaded]])
