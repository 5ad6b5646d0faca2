"""What a user can ask of a search."""

from collections.abc import Sequence
from dataclasses import dataclass

from throughrun_moo.domain.checks import MAX_FREQUENCY, UNBOUNDED, check_number, check_time_limit
from throughrun_moo.domain.errors import Problems
from throughrun_moo.domain.types import Progress

DEFAULT_SEED = 1


def check_run(problems: Problems, seed: int, time_limit: float | None) -> None:
    """Add the faults of the two arguments that every search takes."""
    check_number(problems, "the seed", seed, 0, UNBOUNDED, whole=True)
    with problems.gather():
        check_time_limit(time_limit)


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """Narrows one search, for a what-if question. The baseline does not change."""

    formations: Sequence[int] | None = None
    through: tuple[str, str] | None = None
    frequency_a: int | None = None
    frequency_b: int | None = None
    frequency_through: int | None = None
    max_time_h: float | None = None
    """A cap on T, for a front only."""
    max_car_km: float | None = None
    """A cap on S, for a front only."""

    def __post_init__(self) -> None:
        problems = Problems()
        for key, value in self.given().items():
            if key.startswith("frequency"):
                check_number(problems, f"the fixed {key}", value, 1, MAX_FREQUENCY, whole=True)
            elif key.startswith("max_"):
                check_number(problems, key, value, 0, UNBOUNDED)
        problems.raise_any()

    @property
    def objective_caps(self) -> dict[str, float]:
        """Those that are set, by the key of their objective."""
        caps = {"time_h": self.max_time_h, "car_km": self.max_car_km}
        return {key: cap for key, cap in caps.items() if cap is not None}

    @property
    def frequencies(self) -> tuple[int | None, ...]:
        return self.frequency_a, self.frequency_b, self.frequency_through

    def given(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class Evolution:
    """Settings of the evolutionary methods. None takes the method's own default."""

    population: int | None = None
    """p_s."""
    generations: int | None = None
    """G."""
    crossover: float | None = None
    """p_c, the chance that a pair of parents is crossed."""
    mutation: float | None = None
    """p_m, the chance that a child has one position changed."""
    evaluations: int | None = None
    """The most plans to score; or on a network, the most assignments."""
    local_search: bool = True

    def __post_init__(self) -> None:
        problems = Problems()
        for name, low, high, whole in (
            ("population", 2, 100_000, True),
            ("generations", 1, UNBOUNDED, True),
            ("crossover", 0, 1, False),
            ("mutation", 0, 1, False),
            ("evaluations", 1, UNBOUNDED, True),
        ):
            if (value := getattr(self, name)) is not None:
                check_number(problems, name, value, low, high, whole=whole)
        problems.raise_any()


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Progress that fills one part of the whole."""
    return progress and (lambda share: progress(start + (end - start) * share))
