"""What a search returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.records import flat_records
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Restriction

if TYPE_CHECKING:
    import pandas as pd

ExactReach = Literal["quick", "slow", "out of reach"]


@dataclass(frozen=True)
class Proof:
    """How an answer stands against exact search. Every value is None where none was run."""

    proven: bool = False
    """The plan is optimal, or the front is complete."""
    optimum: Evaluation | None = None
    gap: float | None = None
    """The best score found, less the optimum's."""
    front_size: int | None = None
    front_found: int | None = None
    """How many plans of the true front were found."""

    @property
    def status(self) -> Literal["proven optimal", "not optimal", "not proven"]:
        """The verdict, as JSON has it."""
        if self.proven:
            return "proven optimal"
        return "not proven" if self.optimum is None else "not optimal"


@dataclass(frozen=True, eq=False)
class Result:
    """One plan or a front of them, with what they should be compared against."""

    kind: Literal["weighted", "pareto", "evaluate"]
    scenario: Scenario
    """With the weights of this run."""
    method: str
    plans: tuple[Evaluation, ...] = field(repr=False)
    """Best score first."""
    baseline: Evaluation
    best_independent: Evaluation | None
    """The best plan of the lines' own services only, or None where no feasible one was found."""
    references: tuple[Evaluation, ...]
    """The scenario's reference plans, recomputed, in their order."""
    evaluations: int
    seed: int | None = None
    restriction: Restriction = field(default_factory=Restriction)
    settings: Mapping[str, float] = field(default_factory=dict)
    history: tuple[tuple[int, float], ...] = field(default=(), repr=False)
    """Plans scored and the best score so far, after each generation."""
    interrupted: bool = False
    proof: Proof = field(default_factory=Proof)
    search_space: int | None = None
    """The number of plans that the search could choose from."""
    exact_reach: ExactReach = "out of reach"
    """Whether exact search could settle this question."""
    independent_proven: bool = True
    """Whether `best_independent` is known to be the best of its kind, or to be None rightly."""

    @property
    def best(self) -> Evaluation:
        """The plan with the lowest score."""
        return self.plans[0]

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each plan."""
        import pandas as pd

        return pd.DataFrame(flat_records(self.scenario.network, self.plans))
