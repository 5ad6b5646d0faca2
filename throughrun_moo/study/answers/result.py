"""What a search returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from throughrun_moo.domain.objectives import USUAL_OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation, SecondOpinion, pooled
from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.model import evaluator_for, model_for
from throughrun_moo.models.solver import Counted, ExactReach
from throughrun_moo.scoring.evaluator import Evaluator, Journeys, ServiceLoads
from throughrun_moo.scoring.ranking import Ranking, levels, non_dominated, row_order
from throughrun_moo.scoring.strategies import StopCounts
from throughrun_moo.search.settings import Restriction
from throughrun_moo.study.answers.details import (
    FullestTrack,
    PlanDetails,
    ScenarioAnswer,
    find_fullest_track,
    plan_details,
)
from throughrun_moo.study.answers.effect import Effect, RiderLoads, effect_of, rider_loads
from throughrun_moo.study.answers.impact import Impact
from throughrun_moo.study.answers.warnings import (
    input_warnings,
    platform_warnings,
    unsettled_warnings,
)
from throughrun_moo.study.many_days import Across, Holding, try_across

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Proof:
    """How an answer stands against exact search, or its neighbours. None means not checked."""

    proven: bool = False
    """The plan is optimal, or the front is complete."""
    optimum: Evaluation | None = None
    gap: float | None = None
    """The best score found, less the optimum's."""
    front_size: int | None = None
    front_found: int | None = None
    """How many plans of the true front were found."""
    moves_tried: int | None = None
    """Where exact search was not run: how many single moves were tried from the best plan."""
    better_move: Evaluation | None = None
    """The best plan that those moves give, if it is feasible and scores better."""

    @property
    def status(self) -> Literal["proven optimal", "not optimal", "not proven"]:
        """The verdict, as JSON has it."""
        if self.proven:
            return "proven optimal"
        return "not proven" if self.optimum is None else "not optimal"


@dataclass(frozen=True)
class Timetabled:
    """The timetable of a plan that was chosen for keeping the limits on real trains."""

    model_best: Evaluation
    """The best plan that is known, whatever its timetable."""
    model_best_proven: bool
    plans_tried: int
    max_train_load_factor: float
    fleet_cars: int
    fleet_trains: int
    wait_h: float
    standing_h: float
    """On trains that are held, or that stand on a ring."""


@dataclass(frozen=True, eq=False)
class Result(ScenarioAnswer):
    """One plan or a front of them, with what they should be compared against."""

    kind: Literal["weighted", "pareto", "evaluate", "improve"]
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
    """Evaluations and the best score so far, after each generation."""
    interrupted: bool = False
    """Whether Ctrl-C or the time limit cut the search short."""
    proof: Proof = field(default_factory=Proof)
    search_space: int | None = None
    """The number of plans that the search could choose from."""
    exact_reach: ExactReach = "out of reach"
    """Whether exact search could settle this question."""
    independent_proven: bool = True
    """Whether `best_independent` is known to be the best of its kind, or to be None rightly."""
    timed_out: bool = False
    """Whether it was the time limit that `interrupted` the search."""
    last_improved: int | None = None
    """The evaluation at which an evolutionary search reached its best score."""
    counted: Counted = "plans"
    """What `evaluations` counts. One assignment serves every choice of formations."""
    independent_plans: tuple[Evaluation, ...] = field(default=(), repr=False)
    """Beside a front: that of the lines' own services only, best score first."""
    best_route: SecondOpinion | None = None
    """In the paper's model: how `best` fares if passengers take their quickest way."""
    timetabled: Timetabled | None = None
    """Where only plans that survive their timetable were wanted."""
    holding: Holding[Evaluation] | None = None
    """Where a search was across a column: what holding on its values means for `subject`."""
    objectives: tuple[Objective, ...] = field(default=USUAL_OBJECTIVES, repr=False, kw_only=True)
    """Those that a front was searched on."""
    evaluator: Evaluator | None = field(default=None, kw_only=True, repr=False)
    """The one that found the plans. Without it, another is built when a figure needs one."""
    tried_across: Across | None = field(default=None, kw_only=True, repr=False)
    """The trials of a given plan on other demands, where they were asked for. See `across`."""
    independent_excluded: bool = field(default=False, kw_only=True, repr=False)
    """Whether feasible plans without extra services were found, and a front's caps cut them all."""
    findings: tuple[str, ...] = field(default=(), kw_only=True, repr=False)
    """Warnings of this run, such as that a saved plan had other figures."""
    express_rivals: Sequence[Evaluation] = field(default=(), kw_only=True, repr=False)
    """Where a search could add expresses: the best plan that it met without any, and with some."""

    @classmethod
    def of_plan(cls, evaluator: Evaluator, plan: Evaluation) -> "Result":
        """One plan that an evaluator has scored, beside the baseline alone."""
        return cls(
            kind="evaluate",
            scenario=evaluator.scenario,
            evaluator=evaluator,
            method="evaluate",
            plans=(plan,),
            baseline=evaluator.baseline(),
            best_independent=None,
            independent_proven=False,
            references=(),
            evaluations=1,
        )

    @property
    def best(self) -> Evaluation:
        """The plan with the lowest score."""
        return self.plans[0]

    @property
    def recommended(self) -> Evaluation | None:
        """The better of `best` and `best_independent`. A tie goes to the one without extras.

        It is None only where a given plan is infeasible, and so is every plan of own services.
        """
        best = self.best
        rival = self.best_independent
        if not best.feasible:
            return rival
        if rival is None or best.beats(rival):
            return best
        return rival if best.extra_services or rival.beats(best) else best

    @property
    def subject(self) -> Evaluation:
        """The plan that reports describe: the given one, or else the recommended."""
        return self.best if self.kind == "evaluate" else self.recommended or self.best

    @property
    def weighed_off_front(self) -> list[Objective]:
        """The objectives that count in the score of a front's plans, but not in choosing them.

        With any, `best` and `best_independent` are only the best that lie on their fronts.
        """
        return self.ranking.weighed_off_front if self.kind == "pareto" else []

    @property
    def searches_extras_apart(self) -> bool:
        """Whether `search_space` leaves out the plans without extra services."""
        return model_for(self.scenario).searches_extras_apart

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Signs that the input does not mean what its author thinks, and then the `findings`."""
        trials = self.tried_across.trials if self.tried_across else ()
        shown = [*self.both_fronts, self.baseline, self.best_independent, *self.references]
        unsettled = unsettled_warnings([*shown, *(trial.evaluation for trial in trials)])
        of_input = input_warnings(self.scenario, [self._evaluator])
        return (*of_input, *unsettled, *self._platform_warnings(), *self.findings)

    def _platform_warnings(self) -> list[str]:
        if self.kind == "pareto":
            return platform_warnings(self.scenario, self.both_fronts, "a plan of the front")
        return platform_warnings(self.scenario, [self.subject], "the plan")

    @cached_property
    def rider_loads(self) -> RiderLoads:
        """How full the mean rider's train is, in the baseline and in `subject`."""
        return rider_loads(self.effect, [self._evaluator])

    @cached_property
    def stop_counts(self) -> list[StopCounts]:
        """Who rides each service of `subject`, and who gets on and off."""
        return self._evaluator.stop_counts(self.subject)

    @cached_property
    def loads(self) -> list[ServiceLoads]:
        """The passengers on each service of `subject`."""
        return self._evaluator.loads(self.subject)

    @cached_property
    def journeys(self) -> tuple[Journeys, Journeys]:
        """What the trips go through in the baseline, and in `subject`."""
        (before,) = self._evaluator.journeys([self.baseline])
        return before, self.subject_journeys

    @cached_property
    def subject_journeys(self) -> Journeys:
        """The second of `journeys`, without the work for the first."""
        (found,) = self._evaluator.journeys([self.subject])
        return found

    @property
    def effect(self) -> Effect:
        """What `subject` changes on the baseline, who gains, and where it is fullest."""
        return self.effect_of(self.subject)

    @property
    def impact(self) -> Impact:
        """Who gains by `subject`, and who loses."""
        return self.effect.parts[0].impact

    @cached_property
    def fullest_track(self) -> FullestTrack:
        """Where `subject` comes nearest to the limit on trains an hour."""
        return find_fullest_track(self.scenario, self.subject)

    @cached_property
    def across(self) -> Across | None:
        """`subject` on each value of a column, if it was searched or tried across one."""
        spread = self.scenario.spread
        if self.tried_across or spread is None:
            return self.tried_across
        trials = try_across(self.scenario, self.subject.plan, spread.demands, self.baseline.plan)
        return Across(self.scenario, spread.column, trials)

    @cached_property
    def both_fronts(self) -> list[Evaluation]:
        """`plans`, and then those of `independent_plans` that are not among them."""
        return pooled(self.plans, self.independent_plans)

    @cached_property
    def curve(self) -> list[Evaluation]:
        """Those of `both_fronts` that no other beats in `objectives`, by the last of these.

        Of plans that tie in them all, only `subject` is there, or else the best scoring.
        """
        plans = [self.subject, *sorted(self.both_fronts, key=lambda plan: plan.score)]
        points = levels(self.ranking.on_front(self.ranking.objectives_of(plans)))
        at_point: dict[tuple[float, ...], Evaluation] = {}
        for number in np.flatnonzero(non_dominated(points)):
            at_point.setdefault(tuple(points[number, ::-1]), plans[number])
        return [at_point[point] for point in sorted(at_point)]

    @cached_property
    def choices(self) -> list[Evaluation]:
        """`both_fronts` in the order that breaks the last tie of a score; or else `subject`."""
        plans = self.both_fronts if self.kind == "pareto" else [self.subject]
        if len(plans) == 1:
            return plans
        return [plans[number] for number in row_order(self._evaluator.rows_of(plans))]

    @property
    def ranking(self) -> Ranking:
        """How a plan's objectives become its score."""
        return self._evaluator.ranking

    def effect_of(self, plan: Evaluation) -> Effect:
        """As `effect`, for any plan that was evaluated on this scenario."""
        if plan not in self._effects:
            self._effects[plan] = effect_of(self.scenario, [self._evaluator], [plan])
        return self._effects[plan]

    def details_of(self, plans: Sequence[Evaluation]) -> PlanDetails:
        """The loads and the impacts of many plans at once.

        Args:
            plans: Any that were evaluated on this scenario, such as `choices`.
        """
        return plan_details(self._evaluator, self.baseline, plans)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each plan."""
        import pandas as pd

        return pd.DataFrame(flat_records(self.scenario.network, self.plans))

    @cached_property
    def _effects(self) -> dict[Evaluation, Effect]:
        """Each takes two assignments, and a report asks for it in several places."""
        return {}

    @cached_property
    def _evaluator(self) -> Evaluator:
        """`dataclasses.replace` may have changed the scenario, and left `evaluator` behind."""
        if self.evaluator and self.evaluator.scenario is self.scenario:
            return self.evaluator
        return evaluator_for(self.scenario, self.objectives)
