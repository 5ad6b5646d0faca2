"""The frequencies that `cycle_min` and `allowed_frequencies` leave each route."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.operation import FrequencyRule
from throughrun_moo.domain.types import Bools, Ints


class FrequencySteps:
    """A *step* counts the frequencies that a route may have, from 0 for no service.

    Minimums and maximums are no part of it. The routes of a method broadcast to its values.

    Args:
        rules: One for each route.
    """

    def __init__(self, rules: Sequence[FrequencyRule]) -> None:
        numbers: dict[FrequencyRule, int] = {}
        self.kinds: Ints = np.array([numbers.setdefault(rule, len(numbers)) for rule in rules])
        """For each route, a number that it shares with those under the same rule."""
        every = np.arange(MAX_FREQUENCY + 2)  # the last stands for all that no track runs
        allowed = np.array([[*map(rule.allows, every[:-1].tolist()), True] for rule in numbers])
        self.has_gaps = not allowed.all()
        # Both tables hold the frequencies that are left out so far, so both hold past their ends.
        self._gaps_by_frequency = (~allowed).cumsum(axis=1)
        self._gaps_by_step = np.tile(self._gaps_by_frequency[:, -1:], len(every))
        for gaps, own in zip(self._gaps_by_step, allowed, strict=True):
            gaps[: own.sum()] = every[own] - np.arange(own.sum())
        one_of_each = np.unique(self.kinds, return_index=True)[1][:, None]
        frequencies = np.tile(every, (len(numbers), 1))
        self.below = self.at_most(one_of_each, frequencies - 1)
        """(kind, frequency): the next lower one that is allowed."""
        self.above = self.at_least(one_of_each, frequencies + 1)
        """The same, for the next higher one."""

    def step_of(self, routes: Ints, frequencies: Ints) -> Ints:
        """The highest step with at most so many trains an hour."""
        return frequencies - self._gaps(self._gaps_by_frequency, routes, frequencies)

    def frequency_at(self, routes: Ints, steps: Ints) -> Ints:
        """The trains an hour of some steps."""
        return steps + self._gaps(self._gaps_by_step, routes, steps)

    def at_most(self, routes: Ints, frequencies: Ints) -> Ints:
        """Frequencies, rounded down to allowed ones."""
        return self.frequency_at(routes, self.step_of(routes, frequencies))

    def at_least(self, routes: Ints, frequencies: Ints) -> Ints:
        """Frequencies, rounded up to allowed ones."""
        return self.frequency_at(routes, self.step_of(routes, frequencies - 1) + 1)

    def rounded(self, routes: Ints, frequencies: Ints, is_up: Bools | None = None) -> Ints:
        """Frequencies, rounded up where `is_up` and down elsewhere; by default to the nearest."""
        if not self.has_gaps:
            return frequencies
        below = self.at_most(routes, frequencies)
        above = self.at_least(routes, frequencies)
        is_up = above - frequencies <= frequencies - below if is_up is None else is_up
        return np.where(is_up, above, below)

    def _gaps(self, table: Ints, routes: Ints, values: Ints) -> Ints | int:
        if not self.has_gaps:
            return 0
        return np.asarray(table[self.kinds[routes], np.clip(values, 0, table.shape[1] - 1)])
