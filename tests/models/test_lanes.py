"""Compiled lanes do what their definitions in numpy do."""

import numba
import numpy as np

from tests.models.test_network_agreement import random_row
from tests.networks import generated_network
from throughrun_moo.compiled.lanes import WIDTH, least, load, spread, store, total, where
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.network.passengers import kernel


def every_operation(table, row):
    one = load(table, 0)
    other = load(table, row)
    store(table, 2, (one + other) * 3 - 1.5 / other)
    store(table, 3, where(one < other, 1, 0) + where(one <= other, 10, spread(0.5)))
    store(table, 4, least(one, other) - least(other, 2) * one)
    store(table, 5, 7)
    return total(load(table, 3))


def test_each_operation():
    table = np.zeros((7, WIDTH))
    table[0] = np.arange(WIDTH) - 1
    table[1] = 2
    table[1, -1] = np.inf
    plain = table.copy()
    assert numba.njit(every_operation)(table, 1) == every_operation(plain, 1)
    assert np.array_equal(table, plain)
    assert table[3, :5].tolist() == [11, 11, 11, 10, 0.5]
    assert not table[6].any()


def test_the_kernel_gives_the_same_when_it_is_not_compiled(monkeypatch):
    evaluator = evaluator_for(generated_network(1))
    rows = np.array([random_row(evaluator, np.random.default_rng(seed)) for seed in range(3)])
    compiled = evaluator.score(rows).objectives
    for name, function in vars(kernel).items():
        if hasattr(function, "py_func"):
            monkeypatch.setattr(kernel, name, function.py_func)
    with np.errstate(divide="ignore", invalid="ignore"):
        assert np.array_equal(evaluator.score(rows).objectives, compiled)
