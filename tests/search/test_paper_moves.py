import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cases import SHAPES, generated
from throughrun_moo import Restriction, solve_pareto
from throughrun_moo.models.paper.search.space import PaperSpace

LIMITS = {"min_frequency": 6, "max_frequency": 30, "formations": (4, 6, 8)}


def neighbours(space, rows):
    jumps = space.jumps(rows, np.random.default_rng(1))
    return np.vstack([space.steps(rows, wide=False), jumps])


def test_one_move_trades_trains_or_changes_every_formation():
    space = PaperSpace(generated(1, "X", **LIMITS))
    found = neighbours(space, np.array([[12, 14, 9, 0, 0, 6, 6, 6]])).tolist()
    assert [11, 13, 10, 0, 0, 6, 6, 6] in found
    assert [13, 15, 8, 0, 0, 6, 6, 6] in found
    assert [12, 14, 9, 0, 0, 4, 4, 4] in found
    assert [12, 14, 9, 0, 0, 8, 8, 8] in found
    assert [9, 14, 9, 0, 0, 8, 6, 6] in found  # 12 trains of 6 carry as many as 9 of 8


@given(
    st.integers(0, 999),
    st.sampled_from(SHAPES),
    st.sampled_from([None, Restriction(formations=[6]), Restriction(frequency_through=9)]),
    st.booleans(),
)
def test_no_move_leaves_the_space(seed, shape, restriction, through):
    space = PaperSpace(generated(seed, shape, **LIMITS), restriction, through=through)
    rows = space.draw(30, np.random.default_rng(seed))
    assert space.contains(neighbours(space, rows)).all()


@pytest.mark.parametrize(("number", "load", "seed"), [(1017, 0.15, 3), (1047, 0.45, 4)])
def test_nsga2_finds_a_front_that_lies_in_many_pieces(number, load, seed):
    scenario = generated(number, "X", load, (14, 12), 0.35, **LIMITS)
    result = solve_pareto(scenario, seed=seed)
    assert result.evaluations <= 100_000
    assert result.proof.front_found >= 0.99 * result.proof.front_size


def test_spare_budget_goes_to_the_jumps_that_were_passed_over():
    scenario = generated(1080, "end to end", 0.8, (14, 12), 0.35, **LIMITS)
    result = solve_pareto(scenario, seed=2)
    assert result.evaluations < 50_000
    assert result.proof.front_found == result.proof.front_size
