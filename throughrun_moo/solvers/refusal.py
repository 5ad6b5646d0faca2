"""The error of a search that has nothing to find."""

from collections.abc import Callable
from functools import cached_property

from throughrun_moo.domain.errors import NoFeasiblePlanError


class RefusalError(NoFeasiblePlanError):
    """The verdict is known at once. The advice takes a moment, and waits until it is asked for."""

    def __init__(self, verdict: str, advise: Callable[[], str]) -> None:
        super().__init__(verdict)
        self.verdict = verdict
        self._advise = advise

    @cached_property
    def advice(self) -> str:
        """What would make a plan feasible."""
        return self._advise()

    def __str__(self) -> str:
        return f"{self.verdict}\n{self.advice}"

    def __reduce__(self) -> tuple[type[NoFeasiblePlanError], tuple[str]]:
        """Another process gets the words, and not the model behind them."""
        return NoFeasiblePlanError, (str(self),)
