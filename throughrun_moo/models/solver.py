"""What differs between the models' searches, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from throughrun_moo.domain.errors import RefusalError
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import AnyPlan
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Ints
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.search.settings import Kind, SearchSettings
from throughrun_moo.search.space import Outcome, PlanSpace
from throughrun_moo.search.stopping import StopRule, WorkBudget

ExactReach = Literal["quick", "slow", "out of reach"]
Counted = Literal["plans", "assignments"]
Variables = dict[str, range | list[Any]]
"""A plan's variables by name: a range of whole numbers, or a list of choices."""


class Independent(NamedTuple):
    """The best plan or the front of the lines' own services only."""

    rows: Ints
    """None of them where no feasible plan was found."""
    is_proven: bool


class Neighbours(NamedTuple):
    """The plans that are one move of the local search away from another, each once."""

    rows: Ints
    scored: Scored


class Solver(ABC):
    """One scenario's plan space, with the searches and proofs that its model allows."""

    @property
    @abstractmethod
    def space(self) -> PlanSpace:
        """The plans to choose from."""

    @property
    @abstractmethod
    def candidates(self) -> dict[Route, bool]:
        """The routes for extra services, each with whether the limits let a train run it."""

    @property
    @abstractmethod
    def exact_reach(self) -> ExactReach:
        """How exact search would fare."""

    @abstractmethod
    def refusal(self, budget: WorkBudget | None = None) -> RefusalError | None:
        """The error for a space that is proven, without a search, to hold no feasible plan.

        Args:
            budget: The work for the advice, where several errors share it.
        """

    @abstractmethod
    def nothing_can_run(self) -> bool:
        """Whether it is proven that no plan is feasible, with extra services or without."""

    @abstractmethod
    def exact(self, kind: Kind, rule: StopRule) -> Outcome:
        """The proven best plan or complete front. It is bad input where that is out of reach."""

    @abstractmethod
    def evolve(self, settings: SearchSettings, rule: StopRule) -> Outcome:
        """Run an evolutionary method. It raises `NoFeasiblePlanError` if it finds no plan."""

    @abstractmethod
    def neighbours(self, row: Ints, rule: StopRule) -> Neighbours | None:
        """Those of a plan that `evolve` found. None if they take long and the time is up."""

    @abstractmethod
    def independent(self, kind: Kind, rule: StopRule) -> Independent:
        """The best plan or the front without extra services. Unproven, it draws on `evolve`."""

    def express_rivals(self) -> Sequence[Evaluation]:
        """After a search that could add expresses: its best plan without one, and with any."""
        return ()

    @abstractmethod
    def leading(self, with_extras: bool) -> Sequence[Evaluation]:
        """The best feasible plans that it knows, in order: as many as are quickly timetabled.

        Args:
            with_extras: Whether to take them from its space, or from the lines' own services.
        """

    @abstractmethod
    def variables(self) -> Variables:
        """For searches that know nothing of rows."""

    @abstractmethod
    def row_of(self, values: Mapping[str, Any]) -> Ints:
        """The row that some values of `variables` stand for."""

    @abstractmethod
    def plan_of(self, values: Mapping[str, Any]) -> AnyPlan:
        """The plan that some values of `variables` stand for."""
