"""A bound on work. It is counted and not timed, so that every run gives the same answer."""

import math

WORK_PER_SECOND = 20_000_000
"""Roughly, on one core."""


class OutOfWorkError(Exception):
    """The budget ended before the answer was known."""


class Budget:
    """An amount of work, which may be a part of a larger one."""

    def __init__(self, work: float = math.inf, within: "Budget | None" = None) -> None:
        self._left = work
        self._within = within

    def spend(self, work: float) -> None:
        """Take work from this budget and from any that it is within, or raise `OutOfWorkError`."""
        if self._left < work:
            raise OutOfWorkError
        if self._within:
            self._within.spend(work)
        self._left -= work
