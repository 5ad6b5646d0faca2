"""What any search hands back."""

from dataclasses import dataclass
from typing import Literal

from throughrun_moo.domain.arrays import Ints

Stop = Literal["interrupt", "time limit"]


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
