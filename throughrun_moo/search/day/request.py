"""What the search of a day is asked for."""

from typing import NamedTuple

from throughrun_moo.domain.types import Progress
from throughrun_moo.search.settings import Restriction
from throughrun_moo.search.stopping import Deadline


class Request(NamedTuple):
    """The arguments of `solve_day` that reach either model's search."""

    restriction: Restriction
    same_formations: bool
    spans: int | None
    seed: int
    evaluations: int | None
    deadline: Deadline
    progress: Progress | None

    def report(self, share: float) -> None:
        """Tell `progress` how much is done."""
        if self.progress:
            self.progress(share)

    @property
    def steady_spans(self) -> int:
        """Those of the steady day, which is sought even where it is only for comparison."""
        return self.spans or 1
