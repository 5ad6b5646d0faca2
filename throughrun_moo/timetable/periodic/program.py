"""An hour that keeps every headway on any network, by periodic event scheduling on CP-SAT.

An event is a train's time on a part of its run. The trains that enter a bottleneck must be a
headway apart round the clock face. Runs that never meet are solved apart.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.hour import Parts
from throughrun_moo.timetable.sharing import Bottleneck


class Program:
    """The events of some runs.

    Args:
        parts: Of all the plan's runs.
        shared: The bottlenecks of those parts.
        frequencies: For each run to schedule, by its number. They meet no other run.
        most_hold_s: Between two parts of a run.
    """

    def __init__(
        self,
        parts: Parts,
        shared: Sequence[Bottleneck],
        frequencies: dict[int, int],
        most_hold_s: int,
    ) -> None:
        self._model = cp_model.CpModel()
        self._events: dict[int, list[cp_model.IntVar]] = {}
        self._holds: dict[int, list[cp_model.LinearExpr]] = defaultdict(list)
        """By the part that follows them."""
        for run, trains in frequencies.items():
            self._add_run(range(parts.first[run], parts.first[run + 1]), trains, most_hold_s)
        for one in shared:
            if one.entries_s.keys() <= self._events.keys():
                self._keep_apart(one)
        self._model.add(next(iter(self._events.values()))[0] == 0)  # any hour can be turned so
        self.used = 0.0
        """Of the solver's own seconds, in the last `solve`."""
        self.is_impossible = False
        """Whether the last `solve` proved that there is no solution."""

    def limit_gaps(self, part: int, longest_s: int) -> None:
        """Allow no longer gap between the trains of a part."""
        for earlier, later in self._successive(part):
            self._model.add(later - earlier <= longest_s)

    def hold_least(self, start: dict[int, Ints], passengers: Floats) -> None:
        """Seek the holds that delay riders least.

        Args:
            start: The times of a solution.
            passengers: For each part, those who are on board in an hour as it begins.
        """
        costs = (
            (1 + round(passengers[part] / len(holds))) * sum(holds)
            for part, holds in self._holds.items()
        )
        self._model.minimize(sum(costs))
        for part, events in self._events.items():
            for event, second in zip(events, start[part].tolist(), strict=True):
                self._model.add_hint(event, second)

    def solve(self, limit: float) -> dict[int, Ints] | None:
        """The times of each part's trains, or None if none were found.

        Args:
            limit: In CP-SAT's deterministic seconds, which count work, so that a run repeats.
        """
        solver = cp_model.CpSolver()
        solver.parameters.max_deterministic_time = limit
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        solver.parameters.catch_sigint_signal = False  # it would pass Ctrl-C off as a time limit
        with ThreadPoolExecutor(1) as pool:
            try:
                status = pool.submit(solver.solve, self._model).result()
            finally:
                solver.stop_search()
        self.used = solver.response_proto.deterministic_time
        self.is_impossible = status == cp_model.INFEASIBLE
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        return {part: np.array(list(map(solver.value, own))) for part, own in self._events.items()}

    def _successive(self, part: int) -> Iterator[tuple[cp_model.LinearExpr, cp_model.LinearExpr]]:
        """Each event of a part with the next. After the last comes the first, an hour later."""
        events = self._events[part]
        return pairwise([*events, events[0] + HOUR_S])

    def _add_run(self, parts: range, trains: int, most_hold_s: int) -> None:
        """Its trains leave within one hour, and keep their order."""
        model = self._model
        for holds, part in enumerate(parts):
            latest_s = HOUR_S - 1 + holds * most_hold_s
            self._events[part] = [model.new_int_var(0, latest_s, "") for _ in range(trains)]
            for earlier, later in self._successive(part):
                model.add(earlier < later)
        for before, after in pairwise(parts):
            for arrives, leaves in zip(self._events[before], self._events[after], strict=True):
                self._holds[after].append(leaves - arrives)
                model.add_linear_constraint(leaves - arrives, 0, most_hold_s)

    def _keep_apart(self, bottleneck: Bottleneck) -> None:
        """Each train takes up a headway of the clock face, which is laid out twice to close it."""
        model = self._model
        headway_s = bottleneck.headway_s
        spans = []
        for part, enters_s in bottleneck.entries_s.items():
            for earlier, later in self._successive(part):
                model.add(later - earlier >= headway_s)
            for event in self._events[part]:
                past_s = model.new_int_var(0, HOUR_S - 1, "")
                hours = model.new_int_var(0, 24, "")
                model.add(past_s == event + enters_s % HOUR_S - HOUR_S * hours)
                for start in (past_s, past_s + HOUR_S):
                    spans.append(model.new_fixed_size_interval_var(start, headway_s, ""))
        model.add_no_overlap(spans)
