"""The one rule by which a search ends early: at its time limit, or at Ctrl-C.

Either way it keeps the best that it has. Work that must repeat exactly is bounded by counting.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Protocol

from throughrun_moo.compiled.waiting import compiling_time
from throughrun_moo.domain.progress import Progress, part_of

WORK_PER_SECOND = 20_000_000
"""Roughly, on one core."""
_ADVICE_WORK = 2.5 * WORK_PER_SECOND
_GRACE_SHARE = 0.25
_GRACE_S = 2
"""Past the limit, work that an answer depends on may take both of these."""
_ROUTES_SHARE = 0.1
_LEAST_ROUTES_S = 0.5
"""Of a time limit, for listing candidate routes. On a large network they could take all of it."""


class StopRule:
    """Times one search from now on, tells its progress, and remembers what cut it short.

    Time that goes to compiling does not count.

    Args:
        seconds: The time limit, if there is one.
        progress: Hears the share that is done.
        keeps_best: If false, Ctrl-C passes on to the caller.
    """

    def __init__(
        self,
        seconds: float | None = None,
        progress: Progress | None = None,
        *,
        keeps_best: bool = True,
    ) -> None:
        self._start = _now()
        self._seconds = math.inf if seconds is None else seconds
        self._progress = progress
        self._keeps_best = keeps_best
        self._share_done = 0.0
        self.timed_out = False
        """Whether the time limit has held some work back."""
        self.is_interrupted = False
        """Whether Ctrl-C has."""

    @property
    def is_cut_short(self) -> bool:
        """Whether either has."""
        return self.timed_out or self.is_interrupted

    @property
    def is_late(self) -> bool:
        """Whether there is no time for work that the search can do without."""
        return self.is_cut_short or self._share_of_time() == 1

    @property
    def is_overdue(self) -> bool:
        """Whether there is no time even for work that the search can hardly do without."""
        return self._gone() > (1 + _GRACE_SHARE) * self._seconds + _GRACE_S

    @property
    def seconds_left(self) -> float:
        """Until the limit. Without one, they are infinite."""
        return max(self._seconds - self._gone(), 0)

    @property
    def seconds_for_routes(self) -> float:
        """How long the candidate routes may take to list."""
        return max(_ROUTES_SHARE * self._seconds, _LEAST_ROUTES_S)

    def end_preparing(self) -> None:
        """However long baselines and routes have taken, the search itself gets half the limit."""
        self._seconds = max(self._seconds, self._gone() + self._seconds / 2)

    def share(self, share: float) -> "StopRule":
        """A rule for one part of the work, with a share of the time that is left."""
        return StopRule(share * self.seconds_left)

    def part(self, share: float) -> "StopRule":
        """As `share`, for a first part that tells its progress and treats Ctrl-C as this does."""
        progress = part_of(self.report, 0, share)
        return StopRule(share * self.seconds_left, progress, keeps_best=self._keeps_best)

    def must_stop(self) -> bool:
        """`is_late`, for work that the search wants. If so, it counts as cut short."""
        if not self.is_cut_short:
            self.timed_out = self.is_late
        return self.is_cut_short

    def note_held_back(self) -> None:
        """The time limit has kept some work from the search. Ctrl-C stays the cause if it came."""
        self.timed_out = not self.is_interrupted

    def report(self, share: float) -> None:
        """Tell how much of the work is done, or of the time if that is more. It never goes back."""
        if self._progress:
            self._share_done = max(self._share_done, min(share, 1), self._share_of_time())
            self._progress(self._share_done)

    @contextmanager
    def keeping_best(self, has_answer: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """Ctrl-C ends only the block, provided that there is an answer to keep by then."""
        try:
            yield
        except KeyboardInterrupt:
            if not (self._keeps_best and has_answer()):
                raise
            self.is_interrupted = True
            self.timed_out = False

    def pass_on_interrupt(self) -> None:
        """Raise Ctrl-C again, if a part of the search has caught it."""
        if self.is_interrupted:
            raise KeyboardInterrupt

    def _share_of_time(self) -> float:
        gone = self._gone()
        return gone / self._seconds if gone < self._seconds else 1

    def _gone(self) -> float:
        return _now() - self._start


def _now() -> float:
    return monotonic() - compiling_time.seconds


def plans_at_once(work: int, seconds: float = 1) -> int:
    """How many to score between two looks at the clock.

    Args:
        work: What each takes.
        seconds: The time that is left, if it is under a second.
    """
    return max(int(min(seconds, 1) * WORK_PER_SECOND / work), 2)


def to_the_end() -> StopRule:
    """The rule of a search that is of no use unless it is whole."""
    return StopRule(keeps_best=False)


class Stoppable(Protocol):
    """The answer of a search."""

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C or the time limit cut the search short."""

    @property
    def timed_out(self) -> bool:
        """Whether it was the time limit."""


def was_interrupted(answer: Stoppable) -> bool:
    """Whether Ctrl-C ended the search, so that the user wants no further one."""
    return answer.interrupted and not answer.timed_out


def require_uninterrupted(answer: Stoppable) -> None:
    """Pass Ctrl-C on, where the best so far is of no use."""
    if was_interrupted(answer):
        raise KeyboardInterrupt


class OutOfWorkError(Exception):
    """The budget ended before the answer was known."""


class WorkBudget:
    """An amount of work, which may be a part of a larger one."""

    def __init__(self, work: float = math.inf, within: "WorkBudget | None" = None) -> None:
        self._left = work
        self._within = within

    def spend(self, work: float) -> None:
        """Take work from this budget and from any that it is within, or raise `OutOfWorkError`."""
        if self._left < work:
            raise OutOfWorkError
        if self._within:
            self._within.spend(work)
        self._left -= work


def advice_budget() -> WorkBudget:
    """The work that one run may spend on advice, where no plan is feasible."""
    return WorkBudget(_ADVICE_WORK)
