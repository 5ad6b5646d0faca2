"""Days from made-up options, against every combination of them."""

from itertools import groupby, product

import numpy as np
import pytest

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.search.day.assembly import Assembler, DayRules
from throughrun_moo.search.day.options import Options

PERIODS = 5
EACH = 5
CAR = 0.05


def made_up(seed):
    """One line, two extra routes and four values."""
    random = np.random.default_rng(seed)
    count = PERIODS * EACH
    runs = random.random((count, 2)) < 0.6
    is_running = np.column_stack([np.ones(count, bool), runs])
    return Options(
        periods=np.arange(count) // EACH,
        rows=np.arange(count)[:, None],
        costs=random.random(count),
        peaks=random.integers(1, 9, count)[:, None],
        routes=np.where(runs, [7, 9], NO_ROUTE),
        cars=random.choice([3, 6], (count, 3), p=[0.8, 0.2]) * is_running,
        missed=random.random((count, 4)) < 0.15,
    )


def every_day(options):
    """Each one's cost, most spans of a route, whether formations stay, and values missed."""
    costs, fleets, cars = (one.tolist() for one in (options.costs, options.fleets, options.cars))
    missed = [set(np.flatnonzero(one).tolist()) for one in options.missed]
    for day in product(*np.arange(PERIODS * EACH).reshape(PERIODS, EACH).tolist()):
        by_service = list(zip(*(cars[n] for n in day), strict=True))
        yield (
            sum(costs[n] for n in day) + CAR * max(fleets[n] for n in day),
            max(sum(runs for runs, _ in groupby(own, bool)) for own in by_service),
            all(len(set(own) - {0}) < 2 for own in by_service),
            len(set().union(*(missed[n] for n in day))),
        )


def test_every_rule_gives_the_cheapest_day_that_keeps_it():
    different = 0
    for seed in range(12):
        options = made_up(seed)
        costs, starts, is_same, misses = np.transpose(list(every_day(options)))
        answers = set()
        for spans, same, excused in product((None, 1, 2), (False, True), (1, 2, 4)):
            keeps = (starts <= (spans or PERIODS)) & (is_same >= same) & (misses <= excused)
            assembler = Assembler(DayRules(PERIODS, np.array([CAR]), same, excused))
            day = assembler.best(options.reduced(same), spans)
            assert (day.cost if day else np.inf) == pytest.approx(costs[keeps].min(initial=np.inf))
            if day:
                chosen = day.options
                assert chosen.periods.tolist() == list(range(PERIODS))
                assert keeps[np.ravel_multi_index(chosen.rows[:, 0] % EACH, [EACH] * PERIODS)]
                answers.add(round(day.cost, 9))
            assert assembler.is_exact
        different += len(answers)
    assert different > 50  # so the rules do bind


def test_a_search_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr("throughrun_moo.search.day.assembly._SPLITS_AFTER_THAT", 0)
    assembler = Assembler(DayRules(PERIODS, np.array([CAR]), True, 1), most_splits=0)
    assembler.best(made_up(0), None)
    assert not assembler.is_exact
