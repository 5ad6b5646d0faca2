"""A plan of the paper's model, scored with passengers who take their quickest way.

These are the strategies of the network model's kernel, in numpy, for one plan on two lines. To
load and compile that kernel would take several times as long as a whole search of this model.
Every table has a column for each destination, and times are in minutes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.scoring.evaluator import quickest_riding_h
from throughrun_moo.scoring.spread import deciding_value

_TIE_MIN = 1e-7
_SETTLED_MIN = 1e-10


@dataclass(frozen=True)
class _Run:
    """A service in one direction. Each array has an entry for each leg."""

    service: str
    stations: Sequence[str]
    frequency: int
    places: float
    leaves: Ints
    """The platform at its start."""
    reaches: Ints
    minutes: Floats

    def times(self, alighted: Floats) -> Floats:
        """(leg, destination): the time to go once aboard at its start."""
        arrival = np.cumsum(self.minutes)[:, None]
        by_stop = arrival + alighted[self.reaches]
        by_best_stop = np.minimum.accumulate(by_stop[::-1])[::-1]
        return np.asarray(by_best_stop - arrival + self.minutes[:, None])

    def alighting(self, alighted: Floats) -> Floats:
        """(leg, destination): the share of its riders who get off, evenly at equally good stops."""
        getting_off = alighted[self.reaches]
        riding_on = np.vstack([self.times(alighted)[1:], np.full(alighted.shape[1], np.inf)])
        is_good = getting_off <= riding_on + _TIE_MIN
        is_better = getting_off < riding_on - _TIE_MIN
        shares = np.zeros(getting_off.shape)
        good_stops = np.zeros(alighted.shape[1])
        for leg in reversed(range(len(shares))):
            good_stops = np.where(is_better[leg], 0, good_stops) + is_good[leg]
            shares[leg] = is_good[leg] / good_stops
        return shares


def second_opinion(scenario: Scenario, plan: Evaluation) -> SecondOpinion:
    """The time and the fullest train that the network model gives a plan.

    Where the demand is a mean, the train is that of the fullest value that is not excused.

    Args:
        scenario: Of the paper's model, with one demand.
        plan: Evaluated on it.
    """
    passengers = _Passengers(scenario, plan)
    trips = scenario.demand.trips
    spent_min, loads = passengers.assign(np.array([trips, *scenario.demand.spread_trips]))
    riding_h = quickest_riding_h(scenario)
    factors = [load / run.places for run, load in zip(passengers.runs, loads, strict=True)]
    demand = 0
    value = None
    if spread := scenario.spread:
        number = deciding_value(np.vstack(factors).max(axis=0)[1:], spread.excused)
        demand = 1 + number
        value = spread.values[number]
    factors = [factor[:, demand] for factor in factors]
    fullest = int(np.argmax([factor.max() for factor in factors]))
    run = passengers.runs[fullest]
    leg = int(factors[fullest].argmax())
    load = float(factors[fullest][leg])
    return SecondOpinion(
        time_h=float(spent_min[0] / 60 - riding_h),
        max_load_factor=load,
        service=run.service,
        section=(run.stations[leg], run.stations[leg + 1]),
        overloaded=load > scenario.operation.max_load_factor + TOLERANCE,
        value=value,
    )


class _Passengers:
    """Each station is a platform. The junction is line A's, and line B has one more there."""

    def __init__(self, scenario: Scenario, plan: Evaluation) -> None:
        pair = scenario.pair
        self._scenario = scenario
        self._walk_min = scenario.operation.transfer_min
        self._junction = pair.numbers[pair.junction]
        self._platform_of_b = len(pair.names) if self._walk_min else self._junction
        self.runs = [
            self._run(plan, number, is_back)
            for number in range(len(plan.services))
            for is_back in (False, True)
        ]

    def assign(self, trips: Floats) -> tuple[Floats, list[Floats]]:
        """Send (demand, origin, destination) along the same strategies.

        Returns:
            For each demand the minutes of all journeys, and for each run (leg, demand).
        """
        waiting, alighted = self._expected_times()
        trains = np.zeros(waiting.shape)
        choices = []
        for run in self.runs:
            boarding = run.frequency * (run.times(alighted) < waiting[run.leaves] - _TIE_MIN)
            trains[run.leaves] += boarding
            choices.append((boarding, run.alighting(alighted)))

        # Tables of people are (platform, demand, destination).
        starting = np.pad(trips.swapaxes(0, 1), [(0, 1), (0, 0), (0, 0)])
        on_platform = self._to_best_platforms(starting, waiting, walk_min=0)
        spent_min = np.einsum("pdt,pt->d", on_platform, np.where(waiting < np.inf, waiting, 0))
        loads = [np.zeros((len(run.minutes), len(trips))) for run in self.runs]
        while on_platform.any():  # a round is one train each
            per_train = on_platform / np.maximum(trains, 1)[:, None]
            arriving = np.zeros(on_platform.shape)
            for run, (boarding, alighting), load in zip(self.runs, choices, loads, strict=True):
                riders = np.zeros(on_platform.shape[1:])
                for leg, joining in enumerate(per_train[run.leaves] * boarding[:, None]):
                    riders += joining
                    load[leg] += riders.sum(axis=1)
                    arriving[run.reaches[leg]] += riders * alighting[leg]
                    riders *= 1 - alighting[leg]
            changing = arriving * (alighted > 0)[:, None]
            on_platform = self._to_best_platforms(changing, waiting, self._walk_min)
        return spent_min, loads

    def _expected_times(self) -> tuple[Floats, Floats]:
        """(platform, destination): for someone who starts to wait there, and who gets off there."""
        stations = len(self._scenario.network.names)
        waiting = np.full((stations + 1, stations), np.inf)
        alighted = np.where(np.eye(*waiting.shape), 0, np.inf)
        alighted[self._platform_of_b, self._junction] = 0
        both = [self._junction, self._platform_of_b]
        while True:
            trains = np.zeros(waiting.shape)
            minutes = np.full(waiting.shape, 30.0)  # the mean wait for one train an hour
            for run in self.runs:
                aboard = run.times(alighted)
                helps = aboard < waiting[run.leaves]
                trains[run.leaves] += run.frequency * helps
                minutes[run.leaves] += np.where(helps, run.frequency * aboard, 0)
            lower = np.where(trains > 0, minutes / np.maximum(trains, 1), np.inf)
            if not (lower < waiting - _SETTLED_MIN).any():
                return waiting, alighted
            waiting = np.minimum(waiting, lower)
            alighted = np.minimum(alighted, waiting)
            alighted[both] = np.minimum(alighted[both], self._walk_min + waiting[both[::-1]])

    def _to_best_platforms(self, people: Floats, waiting: Floats, walk_min: float) -> Floats:
        """Those at the junction cross to its other platform if that is better; half, at a tie."""
        moved = people.copy()
        both = [self._junction, self._platform_of_b]
        for here, there in (both, both[::-1]):
            stays = waiting[here] <= walk_min + waiting[there] + _TIE_MIN
            walks = walk_min + waiting[there] <= waiting[here] + _TIE_MIN
            walking = people[here] * np.where(stays, walks / 2, 1)
            moved[here] -= walking
            moved[there] += walking
        return moved

    def _run(self, plan: Evaluation, number: int, is_back: bool) -> _Run:
        scenario = self._scenario
        service = plan.services[number]
        route = service.route.reversed() if is_back else service.route
        sections = np.array(route.sections)
        stations = np.array([scenario.network.numbers[name] for name in route.stations])
        is_on_b = np.isin(sections, scenario.network.line_sections[1])
        leaves, reaches = (
            np.where(is_on_b & (ends == self._junction), self._platform_of_b, ends)
            for ends in (stations[:-1], stations[1:])
        )
        places = service.frequency * service.cars * scenario.operation.rules[number].car_capacity
        minutes = 60 * scenario.section_hours[sections]
        return _Run(route.name, route.stations, service.frequency, places, leaves, reaches, minutes)
