"""A plan's track and riders, as the plain arrays that the kernel takes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from throughrun_moo.compiled.compiling import whole
from throughrun_moo.compiled.lanes import WIDTH
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.scoring.strategies import Strategies
from throughrun_moo.timetable.bottlenecks import Bottleneck, bottlenecks, meetings, systems
from throughrun_moo.timetable.hour import RunParts
from throughrun_moo.timetable.spacing.kernel import arrays
from throughrun_moo.timetable.spacing.rides import Rides, gather

_PAIRS_PER_UNIT = 5  # of work: pairs of trains whose headway is checked


class SpacingLayout(NamedTuple):
    """It holds for every plan with the same routes, holding places and strategies."""

    parts: RunParts
    rides: Rides
    runs: arrays.RunArrays
    riders: arrays.RideArrays

    def work(self, frequencies: Ints) -> int:
        """About what one step takes, with these trains on each run."""
        rides = np.diff(self.riders.first_of_run)
        trains = frequencies[self.parts.runs]
        own_trains = np.repeat(trains, np.diff(self.runs.first_conflict))
        rival_trains = trains[self.runs.conflicts[:, 0]]
        pairs = own_trains @ rival_trains
        per_train = 1 + rides * (1 + self.riders.blocks)
        pooled_stages = np.count_nonzero(self.rides.stage_weights != 1)
        return int(frequencies @ per_train + pairs // _PAIRS_PER_UNIT + pooled_stages)

    def figures(self, times: Ints) -> arrays.HourFigures:
        """Room for the figures of an hour with the shape of these times."""
        trains = times.shape[1]
        runs = len(self.parts.courses)
        catches = len(self.rides.catches)
        return arrays.HourFigures(
            shares=np.zeros((len(self.rides.runs), trains)),
            caught=np.zeros((catches, trains, 2), np.int64),
            waits_s=np.zeros((catches, trains)),
            stage_waits_s=np.zeros(len(self.rides.stage_trips)),
            peaks=np.zeros((runs, trains)),
            trains=np.zeros(runs, np.int64),
            fullest=np.zeros((trains, WIDTH)),
            excess=np.zeros(2),
        )


def lay_out(parts: RunParts, headways_s: Sequence[int], strategies: Strategies) -> SpacingLayout:
    """Prepare a plan for the kernel.

    Args:
        parts: Of its runs.
        headways_s: For each section.
        strategies: Of its passengers.
    """
    rides = gather(strategies, parts)
    runs = _runs(parts, bottlenecks(parts, headways_s))
    return SpacingLayout(parts, rides, runs, _riders(rides, len(parts.courses)))


def _runs(parts: RunParts, shared: Sequence[Bottleneck]) -> arrays.RunArrays:
    headways_s: dict[tuple[int, int, int], int] = defaultdict(int)
    for one in shared:
        for (part, enters_s), (rival, rival_s) in product(one.entries_s.items(), repeat=2):
            key = (part, rival, rival_s - enters_s)
            headways_s[key] = max(headways_s[key], one.headway_s)
    conflicts = np.array([(*key, seconds) for key, seconds in sorted(headways_s.items())])
    courses = parts.courses
    meets = meetings(parts, shared)
    groups = _groups(meets)
    meets_outsider = ~groups @ meets
    following = [run if one.route.is_ring else _back(run) for run, one in enumerate(courses)]
    return arrays.RunArrays(
        first_part=np.array(parts.first),
        of_part=parts.runs,
        following=np.array(following),
        ready_s=np.array([course.seconds[-1] + course.turnback_s for course in courses]),
        groups=groups,
        borders=groups & meets_outsider,
        first_conflict=np.searchsorted(conflicts[:, 0], np.arange(len(parts.runs) + 1)),
        conflicts=whole(conflicts[:, 1:]),
    )


def _back(run: int) -> int:
    """The same service's run in the other direction."""
    return run ^ 1


def _groups(meets: Bools) -> Bools:
    """A run alone, with those that it meets, and with its whole system; each also both ways."""
    system = systems(meets)
    alone = np.eye(len(meets), dtype=bool)
    same_system = system[:, None] == system
    one_way = np.stack([alone, meets, same_system], axis=1)
    back = one_way[[_back(run) for run in range(len(meets))]]
    return np.concatenate([one_way, one_way | back], axis=1)


def _riders(rides: Rides, runs: int) -> arrays.RideArrays:
    catches = rides.catches
    profiles = (rides.profiles[rides.runs == run] for run in range(runs))
    tables = [_in_blocks(_fullest_sections(own)) for own in profiles]
    return arrays.RideArrays(
        catches=_rows([(one.feeder, one.stays, one.early_option) for one in catches]),
        first_option=np.cumsum([0, *(len(one.options) for one in catches)]),
        options=_rows([option for one in catches for option in one.options]),
        stages=np.column_stack([rides.stage_feeders, rides.stage_catches, rides.first_ride]),
        stage_trips=np.array(rides.stage_trips),
        stage_weights=np.array(rides.stage_weights),
        first_of_run=np.cumsum([0, *np.bincount(rides.runs, minlength=runs)]),
        of_runs=np.argsort(rides.runs, kind="stable"),
        blocks=np.array([len(table) for table in tables]),
        profiles=np.concatenate([table.reshape(-1, WIDTH) for table in tables]),
    )


def _rows(triples: Sequence[tuple[int, int, int]]) -> Ints:
    return np.array(triples, dtype=np.int64).reshape(-1, 3)


def _fullest_sections(profiles: Floats) -> Floats:
    """(ride, section), less each section that another matches or outdoes in every ride."""
    kept: list[int] = []
    for section in np.argsort(-profiles.sum(axis=0), kind="stable").tolist():
        is_matched = profiles[:, kept] >= profiles[:, [section]] - TOLERANCE
        if not is_matched.all(axis=0).any():
            kept.append(section)
    return profiles[:, kept]


def _in_blocks(profiles: Floats) -> Floats:
    """(ride, section) as (block, ride, lane)."""
    rides, sections = profiles.shape
    blocks = math.ceil(sections / WIDTH)
    padded = np.pad(profiles, [(0, 0), (0, blocks * WIDTH - sections)])
    return np.array(padded.reshape(rides, blocks, WIDTH).swapaxes(0, 1), order="C")
