"""Scores outlines: one assignment each, and then the formations that suit its loads."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from throughrun_moo.compiled.compiling import whole
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.passengers.kernel import Flows
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.scoring import limited, trains_needed
from throughrun_moo.models.network.search.formations import (
    FORMATION_KEYS,
    ChosenCars,
    Terms,
    choose_formations,
)
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.scoring.ranking import Ranking
from throughrun_moo.scoring.spread import least_required
from throughrun_moo.search.settings import Kind

MOST_TRIED = 1024
"""Combinations of formations for one outline. They multiply with each service, so beyond this
evolution only lengthens one service after another."""
_ROOM_PER_OUTLINE = 16


class ChosenPlans(NamedTuple):
    """The plans that some outlines give. Each outline has at least one."""

    rows: Ints
    owners: Ints
    """For each plan, the position of its outline. They stand in that order."""
    scored: Scored
    by_value: Floats
    """As in `Scores`."""


def aim_of(factors: Mapping[str, float]) -> list[float]:
    """Some factors of objectives, by their keys, as a row of the chooser's `aims`."""
    return [factors.get(key, 0) for key in FORMATION_KEYS]


def aims_for(kind: Kind, ranking: Ranking) -> Floats:
    """Those that give an outline's best plan, or all its plans that may be on a front."""
    for_score = aim_of(dict(zip(ranking.keys, ranking.untied_factors, strict=True)))
    if kind == "weighted":
        return np.array([for_score])
    units = dict(zip(ranking.keys, ranking.tie_factors, strict=True))
    aims = [aim_of({key: units[key]}) for key in FORMATION_KEYS if key in ranking.front_keys]
    if len(aims) < len(FORMATION_KEYS):  # the score chooses among plans that tie on the front
        aims.append(for_score)
    return np.array(aims)


class FormationChooser:
    """An outline that no formations make feasible gets the shortest trains that come nearest.

    Args:
        evaluator: Assigns and scores.
        ranges: Have the formations to choose from.
        aims: (aim, 3): rows of `aim_of`. An outline gives each plan that no other formations
            beat in all of them.
        most_tried: Of one outline's combinations. Beyond it, trains are lengthened one by one.
    """

    def __init__(
        self,
        evaluator: NetworkEvaluator,
        ranges: Ranges,
        aims: Floats,
        most_tried: int = MOST_TRIED,
    ) -> None:
        self._evaluator = evaluator
        self._ranges = ranges
        self._most_tried = most_tried
        self._aims = aims
        self._excused = evaluator.scenario.demand.excused

    def plans(self, rows: Ints, *, screened: bool = False) -> ChosenPlans:
        """Assign some outlines. Their cars count only if outlines have cars, and then they stay.

        Args:
            rows: At least one.
            screened: Whether `Assigner.screened_flows` will do.
        """
        evaluator = self._evaluator
        table = evaluator.table
        assigner = evaluator.scorer.assigner
        plans = Plans.of(rows)
        owners = np.arange(len(rows))
        if self._ranges.outlines_have_cars:
            flows = (assigner.screened_flows if screened else assigner.flows)(table, plans)
        else:
            flows = assigner.screened_flows(table, plans)  # which are exact
            parts = self._choices(self._terms(plans, flows))
            cars, counts = map(np.concatenate, zip(*parts, strict=True))
            owners = np.repeat(owners, counts)
            plans = plans.take(owners)._replace(cars=cars)
        scores = evaluator.scorer.figures(table, plans, flows.take(owners))
        return ChosenPlans(plans.rows, owners, evaluator.scored(plans, scores), scores.by_value)

    def _terms(self, outlines: Plans, flows: Flows) -> Terms:
        ranges = self._ranges
        table = ranges.table
        routes, frequencies, _ = outlines
        is_running = frequencies > 0
        places = np.maximum(frequencies, 1) * table.car_capacity[routes]
        most_load = self._evaluator.scenario.operation.max_load_factor + TOLERANCE
        by_value = limited(flows) / places[..., None] / most_load
        needed_cars = least_required(by_value.T, self._excused).T
        allowed = ranges.options[routes]
        last = ranges.option_counts[routes] - 1
        too_short = np.minimum((allowed < needed_cars[..., None]).sum(axis=2), last)
        onward = np.minimum(too_short[..., None] + np.arange(allowed.shape[2]), last[..., None])
        train_km = table.length_km[routes] * frequencies
        return Terms(
            car_km=2 * train_km,
            trains=trains_needed(table, routes, frequencies).astype(float),
            place_km=train_km * table.car_capacity[routes],
            squares=flows.squared_km / places,
            squared_passenger_km=(flows.passenger_km.sum(axis=1) ** 2).sum(axis=1),
            options=whole(np.take_along_axis(allowed, onward, 2) * is_running[..., None]),
            counts=whole(np.where(is_running, last + 1 - too_short, 1)),
            needed_cars=np.ascontiguousarray(by_value if self._excused else by_value[..., :0]),
        )

    def _choices(self, terms: Terms) -> Iterator[ChosenCars]:
        """For as many outlines at a time as the room takes."""
        max_fleet = float(self._evaluator.scenario.operation.max_fleet_cars or np.inf)
        while len(terms.counts):
            outlines, services, options = terms.options.shape
            rows = self._most_tried + services * options + _ROOM_PER_OUTLINE * outlines
            room = ChosenCars(np.empty((rows, services), np.int64), np.zeros(outlines, np.int64))
            choose_formations(terms, self._aims, max_fleet, self._excused, self._most_tried, room)
            done = np.count_nonzero(room.counts)
            yield ChosenCars(room.cars[: room.counts.sum()], room.counts[:done])
            terms = Terms._make(part[done:] for part in terms)
