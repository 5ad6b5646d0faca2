"""Which extra services a search may add to the lines' own."""

from collections.abc import Sequence
from dataclasses import dataclass

from throughrun_moo.domain.bounds import MAX_EXTRA_SERVICES, check_number
from throughrun_moo.domain.errors import Problems
from throughrun_moo.domain.kinds import require_flag, tuple_of
from throughrun_moo.domain.services import Service


@dataclass(frozen=True, kw_only=True)
class Extra:
    """The extra services of a search. A plan that is given to be scored may have any others.

    Args:
        most: How many may run at once.
        short_turns: Whether they may run over a stretch of one line.
        through: Whether they may run routes that are no stretch of one line.
        candidates: The only routes that they may run, in place of the generated ones. The
            frequencies and cars of these services are not used.
    """

    most: int = 2
    short_turns: bool = True
    through: bool = True
    candidates: Sequence[Service] | None = None

    def __post_init__(self) -> None:
        problems = Problems()
        check_number(problems, "most", self.most, 0, MAX_EXTRA_SERVICES, whole=True)
        problems.raise_any()
        require_flag("short_turns", self.short_turns)
        require_flag("through", self.through)
        if self.candidates is not None:
            object.__setattr__(self, "candidates", tuple_of("candidates", self.candidates, Service))


PAPER_EXTRA = Extra(most=1, short_turns=False)
"""The paper's model as a network's: one extra service, which runs through."""
