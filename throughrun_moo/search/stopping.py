"""A search's time limit."""

import math
from dataclasses import dataclass
from time import monotonic
from typing import Literal

from throughrun_moo.domain.types import Ints

Stop = Literal["interrupt", "time limit"]
WORK_PER_SECOND = 20_000_000
"""Roughly, on one core."""


class Deadline:
    """Some seconds from now, or never."""

    def __init__(self, seconds: float | None = None) -> None:
        self._start = monotonic()
        self._seconds = math.inf if seconds is None else seconds

    @property
    def share_gone(self) -> float:
        """Of the time, from 0 to 1."""
        gone = monotonic() - self._start
        return gone / self._seconds if gone < self._seconds else 1

    @property
    def has_passed(self) -> bool:
        """Once true, it stays so."""
        return self.share_gone == 1


NEVER = Deadline()
PASSED = Deadline(0)


@dataclass(frozen=True)
class Found:
    """The best plan or the front, and how the search went."""

    rows: Ints
    evaluations: int
    stop: Stop | None = None
    """What cut the search short, if anything did."""
    history: tuple[tuple[int, float], ...] = ()
    """Evaluations and the best score so far, after each generation."""
    last_improved: int | None = None
    """The evaluation that gave an evolutionary search its best score."""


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
