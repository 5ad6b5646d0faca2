"""What answers work out on demand, so that reports only have to present it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.objectives import Objective
from throughrun_moo.domain.plans.evaluation import Evaluation, outline_of
from throughrun_moo.domain.plans.records import FORMAT_OF_MODEL
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import section_max_frequencies
from throughrun_moo.domain.track.stops import track_seconds
from throughrun_moo.domain.types import Floats
from throughrun_moo.models.model import model_for
from throughrun_moo.scoring.evaluator import Evaluator, LoadSums
from throughrun_moo.study.answers.answer import Answer
from throughrun_moo.study.answers.effect import Effect, HourEffect, fullest_service, fullest_train
from throughrun_moo.study.answers.impact import Impact, TripComparer


class ScenarioAnswer(Answer):
    """An answer about one scenario."""

    scenario: Scenario

    if TYPE_CHECKING:  # each answer has a field or a property

        @property
        def warnings(self) -> Sequence[str]:
            """Signs that the input does not mean what its author thinks."""

    @property
    def credit(self) -> str:
        """A sentence that says whose work the model follows."""
        return model_for(self.scenario).evaluator.credit

    @property
    def format(self) -> int:
        """The format of its JSON."""
        return FORMAT_OF_MODEL[str(self.scenario.model)]

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the evaluators out. They are large, and are built again on demand."""
        left_out = ("evaluator", "evaluators", "_evaluator", "_evaluators")
        return {name: value for name, value in vars(self).items() if name not in left_out}


class FullestTrack(NamedTuple):
    """The section with the least room for more trains."""

    section: tuple[str, str]
    trains: int
    """An hour, each way."""
    limit: int
    others: int
    """How many more sections have the same trains and the same limit."""
    trains_worth: float
    """`trains`, with the gaps ahead of any expresses."""


@dataclass(frozen=True, eq=False)
class PlanDetails:
    """The loads and the impacts of any number of plans on one demand, in little space."""

    scenario: Scenario
    baseline: Evaluation
    searched: tuple[Objective, ...]
    """The objectives on which plans dominate each other."""
    plans: Sequence[Evaluation]
    load_sums: LoadSums
    impacts: list[Impact]
    """Plans of one outline share one."""
    impact_numbers: list[int]
    """For each plan, its place in `impacts`."""

    def load_tables(self) -> Iterator[tuple[list[Floats], dict[int, Effect]]]:
        """Each table of `load_sums` in turn, with the effects of its plans by their numbers."""
        sums = self.load_sums
        plans_on: dict[int, list[int]] = defaultdict(list)
        for number, table_number in enumerate(sums.table_numbers):
            plans_on[table_number].append(number)
        for table_number, table in enumerate(sums.tables()):
            yield table, {number: self._effect(number, table) for number in plans_on[table_number]}

    def _effect(self, number: int, table: Sequence[Floats]) -> Effect:
        plan = self.plans[number]
        terms = table[fullest_service(plan)]
        loads = (self.load_sums.weights[number, :, None, None] * terms).sum(axis=0)
        impact = self.impacts[self.impact_numbers[number]]
        hour = HourEffect(self.baseline, plan, impact, fullest_train(plan, loads))
        return Effect(self.scenario, [hour])


def plan_details(
    evaluator: Evaluator, baseline: Evaluation, plans: Sequence[Evaluation]
) -> PlanDetails:
    """Those of some plans.

    Args:
        evaluator: Of the plans' scenario.
        baseline: What their impacts are measured against.
        plans: A few, or a whole front.
    """
    numbers: dict[tuple[tuple[Route, int, int], ...], int] = {}
    impact_numbers = [numbers.setdefault(outline_of(plan), len(numbers)) for plan in plans]
    one_of_each = dict(zip(impact_numbers, plans, strict=True))
    journeys = evaluator.journeys([baseline, *one_of_each.values()])
    comparer = TripComparer(evaluator.scenario, next(journeys))
    return PlanDetails(
        scenario=evaluator.scenario,
        baseline=baseline,
        searched=evaluator.ranking.front,
        plans=plans,
        load_sums=evaluator.load_sums(plans),
        impacts=list(map(comparer.impact, journeys)),
        impact_numbers=impact_numbers,
    )


def find_fullest_track(scenario: Scenario, plan: Evaluation) -> FullestTrack:
    """Where a plan comes nearest to the scenario's limit on trains an hour."""
    network = scenario.network
    trains = np.zeros(len(network.sections), dtype=np.int64)
    for service in plan.services:
        trains[list(service.route.sections)] += service.frequency
    limits = np.array(section_max_frequencies(scenario))
    seconds = track_seconds(scenario, plan.services).round(6)
    fullest = int(seconds.argmax())
    is_alike = (seconds == seconds[fullest]) & (limits == limits[fullest])
    is_alike &= trains == trains[fullest]
    return FullestTrack(
        section=network.sections[fullest],
        trains=int(trains[fullest]),
        limit=int(limits[fullest]),
        others=int(is_alike.sum()) - 1,
        trains_worth=float(seconds[fullest] * limits[fullest] / HOUR_S),
    )
