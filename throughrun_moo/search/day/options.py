"""The plans that a day can choose from, reduced to what ties its periods together."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Floats, Ints


class Options(NamedTuple):
    """Plans for some periods. The first axis of every array is the option."""

    periods: Ints
    """The number of the period that each is for."""
    rows: Ints
    costs: Floats
    """What each adds to the day's score through the objectives that periods add up."""
    peaks: Ints
    """(option, objective): those whose highest value counts for the day. The first is W."""
    routes: Ints
    """(option, place): a number for each extra service's route, or `NO_ROUTE`."""
    cars: Ints
    """(option, service): of the lines' own services, and then for each place in `routes`."""
    missed: Bools
    """(option, value): where it is over the load limit. It is empty unless values are excused."""

    @property
    def fleets(self) -> Ints:
        """W."""
        return self.peaks[:, 0]

    def take(self, chosen: Ints | Bools) -> "Options":
        """Some of them."""
        return Options._make(part[chosen] for part in self)

    def reduced(self, same_formations: bool) -> "Options":
        """Without those for which another is alike, and costs no more in score or in cars.

        Args:
            same_formations: Whether only options with the same train lengths are alike.
        """
        missed = np.packbits(self.missed, axis=1)
        alike: list[ArrayLike] = [self.periods, self.routes, missed, self.peaks[:, 1:]]
        if same_formations:
            alike.append(self.cars)
        keys = np.column_stack(alike)
        order = np.lexsort([self.fleets, self.costs, *keys.T])
        groups = np.diff(keys[order], axis=0, prepend=NO_ROUTE - 1).any(axis=1).cumsum()
        # Each group lies below all before it, so that one running minimum serves them all.
        fleets = self.fleets[order] - groups * (self.fleets.max(initial=0) + 1)
        is_new_least = np.diff(np.minimum.accumulate(fleets), prepend=0) < 0
        return self.take(order[is_new_least])


def joined(parts: Iterable[Options]) -> Options:
    """All in one. There must be at least one part."""
    return Options._make(map(np.concatenate, zip(*parts, strict=True)))
