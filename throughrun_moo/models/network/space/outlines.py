"""Lists and counts the outlines that fit the track."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.space.ranges import Ranges

_MOST_CELLS = 2_000_000  # of the array that holds every section of every route for some outlines
_PARENTS_AT_ONCE = (16, 4_096)  # the least and the most


class OutlineCount(NamedTuple):
    """How many outlines there are."""

    outlines: int
    is_exact: bool
    """Otherwise it comes from a sample, which is the same in every run."""


class _Growth(NamedTuple):
    """The children of some unfinished outlines, in groups that share a parent and a new route."""

    rows: Ints
    """The unfinished outlines."""
    parents: Ints
    """For each group, a position in `rows`."""
    routes: Ints
    first_child: Ints
    """For each group, and one more. Its children have the route's frequencies, from the lowest.

    Where outlines have cars, each frequency above 0 comes once with each formation.
    """


class Outlines:
    """Fills in one service after another, with each frequency for which the track has room.

    Extra services take their routes in rising order, so each outline comes once. An outline is
    whole as soon as it has the lines' own services, and it grows further from there.
    """

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._places = ranges.services if len(ranges.candidates) else ranges.permanent
        self._at_once = int(np.clip(_MOST_CELLS // len(ranges.table.paths.arcs), *_PARENTS_AT_ONCE))
        self._empty = ranges.least()[None]
        Plans.of(self._empty).frequencies[:] = 0
        self._lengths = np.where(ranges.outlines_have_cars, ranges.option_counts, 1)
        self._unrun = (self._lengths - 1) * (ranges.low == 0)  # lengths that 0 trains do not have

    def batches(self, size: int) -> Iterator[Ints]:
        """All the rows, at most `size` at a time. Their cars count only if outlines have cars."""
        for rows in self._grown(self._empty, 0):
            yield from np.split(rows, range(size, len(rows), size))

    def count(self) -> OutlineCount:
        """Where a step has too many children, a sample grows on and stands for them all."""
        random = np.random.default_rng(0)
        rows = self._empty
        total = 0.0
        weight = 1.0
        is_exact = True
        for place in range(self._places):
            growth = self._growth(rows, place)
            children = int(growth.first_child[-1])
            total += weight * children * (place + 1 >= self._ranges.permanent)
            if place + 1 == self._places or not children:
                break
            sample = random.choice(children, min(children, self._at_once), replace=False)
            rows = self._children(growth, place, sample)
            weight *= children / len(sample)
            is_exact &= children == len(sample)
        return OutlineCount(round(total), is_exact)

    def _grown(self, rows: Ints, place: int) -> Iterator[Ints]:
        """The whole outlines that grow from rows whose services before `place` are filled in."""
        growth = self._growth(rows, place)
        children = growth.first_child[-1]
        for start in range(0, children, self._at_once):
            numbers = np.arange(start, min(start + self._at_once, children))
            grown = self._children(growth, place, numbers)
            if place + 1 >= self._ranges.permanent:
                yield grown
            if place + 1 < self._places:
                yield from self._grown(grown, place + 1)

    def _growth(self, rows: Ints, place: int) -> _Growth:
        ranges = self._ranges
        table = ranges.table
        plans = Plans.of(rows)
        free = table.section_max - ranges.limits.section_trains(plans)
        if place < ranges.permanent:
            later = slice(place + 1, ranges.permanent)
            free -= ranges.low[later] @ table.uses[later]  # they need their least trains too
            routes = np.array([place])
            room = free[:, table.uses[place]].min(axis=1, keepdims=True)
        else:
            routes = ranges.candidates
            along = free.astype(np.int16)[:, table.paths.arcs // 2]
            room = np.minimum.reduceat(along, table.paths.first_arc[:-1], axis=1)[:, routes]
        highest = table.steps.step_of(routes, np.minimum(room, ranges.high[routes]))
        counts = highest - table.steps.step_of(routes, ranges.low[routes]) + 1
        counts = counts * self._lengths[routes] - self._unrun[routes]
        before = plans.routes[:, place - 1, None] if place else NO_ROUTE
        parents, columns = np.nonzero((counts > 0) & (routes > before))
        first_child = np.append(0, counts[parents, columns].cumsum())
        return _Growth(rows, parents, routes[columns], first_child)

    def _children(self, growth: _Growth, place: int, numbers: Ints) -> Ints:
        groups = growth.first_child.searchsorted(numbers, side="right") - 1
        routes = growth.routes[groups]
        rows = growth.rows[growth.parents[groups]]
        plans = Plans.of(rows)
        plans.routes[:, place] = routes
        in_group = numbers - growth.first_child[groups] + self._unrun[routes]
        above_lowest, option = np.divmod(in_group, self._lengths[routes])
        steps = self._ranges.table.steps
        lowest = steps.step_of(routes, self._ranges.low[routes])
        frequencies = steps.frequency_at(routes, lowest + above_lowest)
        plans.frequencies[:, place] = frequencies
        plans.cars[:, place] = self._ranges.options[routes, option] * (frequencies > 0)
        return rows
