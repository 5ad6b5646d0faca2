"""What a user can ask of a search."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from throughrun_moo.domain.checks import (
    MAX_FREQUENCY,
    MAX_PERIODS,
    UNBOUNDED,
    check_number,
    check_time_limit,
)
from throughrun_moo.domain.errors import Problems, listing
from throughrun_moo.domain.objectives import USUAL_OBJECTIVES, Objective
from throughrun_moo.domain.progress import Progress, part_of
from throughrun_moo.search.stopping import StopRule

Kind = Literal["weighted", "pareto"]
DEFAULT_SEED = 1
_METHODS = {"weighted": ("ga", "paper", "exact"), "pareto": ("nsga2", "exact")}


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """Narrows one search, for a what-if question. The baseline does not change.

    Args:
        formations: The only train lengths to allow.
        through: The two turn-backs of the through trains. A network takes it only for a day.
        frequency_a: Fixes line A's own trains an hour, in the paper's model.
        frequency_b: The same for line B.
        frequency_through: The same for the through trains.
        max_time_h: A cap on T, for a front only.
        max_car_km: A cap on S, for a front only.
    """

    formations: Sequence[int] | None = None
    through: tuple[str, str] | None = None
    frequency_a: int | None = None
    frequency_b: int | None = None
    frequency_through: int | None = None
    max_time_h: float | None = None
    max_car_km: float | None = None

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
    """Settings of the evolutionary methods. None takes the method's own default.

    Args:
        population: The plans in a generation (p_s), from 2 to 100,000.
        generations: How many to run (G).
        crossover: The chance that a pair of parents is crossed (p_c).
        mutation: The chance that a child has one position changed (p_m).
        evaluations: The most plans to score; or on a network, the most assignments.
        local_search: Whether a part of each generation goes to small moves from good plans.
    """

    population: int | None = None
    generations: int | None = None
    crossover: float | None = None
    mutation: float | None = None
    evaluations: int | None = None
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


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """All that one search is asked for, besides its scenario. See `solve_weighted`."""

    kind: Kind = "weighted"
    method: str = "ga"
    seed: int = DEFAULT_SEED
    objectives: tuple[Objective, ...] = USUAL_OBJECTIVES
    """Of a front."""
    restriction: Restriction = field(default_factory=Restriction)
    evolution: Evolution = field(default_factory=Evolution)
    check: bool = True
    timetabled: bool = False
    same_formations: bool = False
    """Of a day, like `spans`."""
    spans: int | None = None
    time_limit: float | None = None
    progress: Progress | None = None

    def require_sound(self) -> None:
        """Refuse what a user has asked amiss. All faults are reported together."""
        problems = Problems()
        methods = _METHODS[self.kind]
        if self.method not in methods:
            problems.add(f"the method is {self.method!r}. Choose one of {listing(methods)}.")
        if self.spans is not None:
            check_number(problems, "spans", self.spans, 1, MAX_PERIODS, whole=True)
        check_number(problems, "the seed", self.seed, 0, UNBOUNDED, whole=True)
        with problems.gather():
            check_time_limit(self.time_limit)
        problems.raise_any()

    @property
    def steady_spans(self) -> int:
        """Those of the steady day, which is sought even where it is only for comparison."""
        return self.spans or 1

    def part(self, start: float, end: float) -> "SearchSettings":
        """With one part of the time and of the progress, which run from 0 to 1."""
        seconds = None if self.time_limit is None else (end - start) * self.time_limit
        return replace(self, time_limit=seconds, progress=part_of(self.progress, start, end))

    def until(self, rule: StopRule) -> "SearchSettings":
        """With the time that a rule has left."""
        return self if self.time_limit is None else replace(self, time_limit=rule.seconds_left)

    def stop_rule(self) -> StopRule:
        """The rule of a search that starts now."""
        return StopRule(self.time_limit, self.progress)
