"""Assigning and scoring plans on the real networks, beside AequilibraE."""

from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.batches import drawn_batches, seconds_a_plan
from benchmarks.measure import Bench, real_networks, table
from benchmarks.processes import on_one_thread
from benchmarks.unit import Hyperpaths, unit_seconds
from throughrun_moo import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.model import evaluator_for

_BATCHES = 6  # the first only warms up
_BATCH_SIZE = 300
_COMPARED_IN_BATCH = 4


class _Comparison(NamedTuple):
    """Seconds a plan, on one thread."""

    theirs: float
    in_batch: float
    alone: float
    disagreement: float
    """The largest relative difference in a plan's passenger-minutes."""


def _quickest_minutes(scenario: Scenario) -> float:
    """What T leaves out: the quickest ride of every trip."""
    minutes = scenario.network.least_sums(60 * scenario.section_hours)
    return float((scenario.demand.trips * minutes).sum())


def _compare(scenario: Scenario, batches: Ints) -> _Comparison:
    """The two take turns, batch by batch, so that a change in the machine's speed meets both."""
    evaluator = evaluator_for(scenario)
    theirs, in_batch, their_minutes, time_h = [], [], [], []
    for number, rows in enumerate(batches[1:], start=1):
        in_batch.append(seconds_a_plan(scenario, batches[[0, number]]))
        for row in rows[:_COMPARED_IN_BATCH]:
            graph = Hyperpaths(scenario, evaluator.evaluate_row(row))
            theirs.append(graph.seconds())
            their_minutes.append(graph.passenger_minutes())
        time_h += evaluator.score(rows).objectives[:_COMPARED_IN_BATCH, 0].tolist()
    our_minutes = 60 * np.array(time_h) + _quickest_minutes(scenario)
    return _Comparison(
        theirs=median(theirs),
        in_batch=median(in_batch),
        alone=seconds_a_plan(scenario, batches[0][:, None]),
        disagreement=np.abs(our_minutes / their_minutes - 1).max(),
    )


def targets(bench: Bench) -> None:
    rows = []
    for name, scenario in real_networks().items():
        batches = drawn_batches(scenario, _BATCHES, _BATCH_SIZE)
        found = on_one_thread(_compare, scenario, batches)
        every_core = seconds_a_plan(scenario, batches)
        ratio = found.theirs / found.in_batch
        bench.target(
            f"a plan assigned and scored on one thread, {name}",
            "15× AequilibraE's speed",
            f"{ratio:.1f}× ({1000 * found.in_batch:.3f} ms against {1000 * found.theirs:.2f} ms)",
            ratio >= 15,
        )
        bench.target(
            f"journey times of {(_BATCHES - 1) * _COMPARED_IN_BATCH} plans, {name}",
            "AequilibraE's, to 1e-9",
            f"{found.disagreement:.1e}",
            found.disagreement <= 1e-9,
        )
        seconds = unit_seconds(scenario), found.theirs, found.in_batch, found.alone, every_core
        speed_up = f"{found.in_batch / every_core:.2f}×"
        rows.append([name, *(f"{1000 * one:.3f}" for one in seconds), speed_up])
    ours = ["In a batch", "A batch of one", "Every core", "Speed-up"]
    table(["ms a plan", "The unit", "AequilibraE, drawn plans", *ours], rows)
