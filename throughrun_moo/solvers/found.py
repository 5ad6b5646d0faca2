"""What any search hands back."""

from dataclasses import dataclass

from throughrun_moo.domain.arrays import Ints


@dataclass(frozen=True)
class Found:
    """The best plan or the front, and how the search went."""

    rows: Ints
    evaluations: int
    interrupted: bool = False
    history: tuple[tuple[int, float], ...] = ()
    """Plans scored and the best score so far, after each generation."""
    is_proven: bool = False
    """Whether every plan was scored or ruled out."""
