"""Where runs share track, and so must keep a headway."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.timetable.courses import RouteStep
from throughrun_moo.timetable.hour import RunParts


class Bottleneck(NamedTuple):
    """A point of a section, in one direction, that trains must pass a headway apart."""

    entries_s: Mapping[int, int]
    """For each part that runs over it: from a train's time on that part until it is there."""
    headway_s: int

    def covers(self, other: "Bottleneck") -> bool:
        """Whether trains that keep its headway keep the other's too."""
        if other.headway_s > self.headway_s or not other.entries_s.keys() <= self.entries_s.keys():
            return False
        offsets_s = {self.entries_s[part] - at_s for part, at_s in other.entries_s.items()}
        return len(offsets_s) == 1


def bottlenecks(parts: RunParts, headways_s: Sequence[int]) -> list[Bottleneck]:
    """The few points whose headways imply those of all others.

    Args:
        parts: Of a plan's runs.
        headways_s: For each section.
    """
    crossings: dict[RouteStep, dict[int, Sequence[int]]] = defaultdict(dict)
    for run, course in enumerate(parts.courses):
        for stop, step in enumerate(course.route.steps):
            crossings[step][parts.leaving(run, stop)] = course.seconds[stop : stop + 2]
    every = [one for (n, _), own in crossings.items() for one in _points(own, headways_s[n])]
    kept: list[Bottleneck] = []
    for one in sorted(every, key=lambda one: (-len(one.entries_s), -one.headway_s)):
        if not any(other.covers(one) for other in kept):
            kept.append(one)
    return kept


def _points(crossings_s: Mapping[int, Sequence[int]], headway_s: int) -> Iterator[Bottleneck]:
    """Those of one section, from when each part enters it and leaves it.

    If all trains run it alike, a gap at its start holds along it. Otherwise its end counts too, and
    enough points between that no train gains two headways from one to the next, and so overtakes.
    """
    running_s = {part: leaves_s - enters_s for part, (enters_s, leaves_s) in crossings_s.items()}
    quickest_s = min(running_s.values())
    steps = math.ceil((max(running_s.values()) - quickest_s) / headway_s)
    for step in range(steps + 1):
        at_s = {
            part: enters_s + (running_s[part] - quickest_s) * step // max(steps, 1)
            for part, (enters_s, _) in crossings_s.items()
        }
        yield Bottleneck(at_s, headway_s)


def meetings(parts: RunParts, shared: Sequence[Bottleneck]) -> Bools:
    """(run, run): whether two share one of some bottlenecks. Each meets itself."""
    meets = np.eye(len(parts.courses), dtype=bool)
    for one in shared:
        runs = parts.runs[list(one.entries_s)]
        meets[np.ix_(runs, runs)] = True
    return meets


def systems(meets: Bools) -> Ints:
    """For each run, a number that it shares with all that it meets, and that they meet in turn."""
    _, numbers = connected_components(meets, directed=False)
    return np.asarray(numbers, dtype=np.int64)


def least_longest_gaps_s(
    parts: RunParts, shared: Sequence[Bottleneck], frequencies: Mapping[int, int], spare: int = 0
) -> dict[int, int]:
    """For each of some runs, a length that one of its gaps must reach if no train is held.

    The other trains of a bottleneck fall into a run's gaps, and the fullest gap has its share.

    Args:
        parts: Of a plan's runs.
        shared: The bottlenecks of those parts.
        frequencies: Of the runs, by their numbers. They meet no other run.
        spare: A number of headways to add.
    """
    found: dict[int, int] = defaultdict(int)
    for one in shared:
        runs = parts.runs[list(one.entries_s)].tolist()
        if runs[0] not in frequencies:
            continue
        trains = sum(frequencies[run] for run in runs)
        for run in runs:
            mean_s = math.ceil(HOUR_S / frequencies[run])
            needed_s = max(math.ceil(trains / frequencies[run]) * one.headway_s, mean_s)
            found[run] = max(found[run], needed_s + spare * one.headway_s)
    return found
