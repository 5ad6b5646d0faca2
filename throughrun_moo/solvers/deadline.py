"""A search's time limit."""

import math
from time import monotonic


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
