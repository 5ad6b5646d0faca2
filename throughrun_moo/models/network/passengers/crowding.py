"""The assigner of passengers who mind standing: an equilibrium for each plan and each demand."""

import math
from collections import OrderedDict
from typing import NamedTuple, Self

import numpy as np

from throughrun_moo.compiled.lanes import WIDTH
from throughrun_moo.compiled.threads import in_parts
from throughrun_moo.domain.objectives import SETTLED_GAP
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Bools, Floats
from throughrun_moo.models.network.passengers import equilibrium
from throughrun_moo.models.network.passengers.assigner import Assigner, arcs_of_runs, by_service
from throughrun_moo.models.network.passengers.equilibrium import Mix, Room
from throughrun_moo.models.network.passengers.kernel import Flows, Track
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.scoring.evaluator import Journeys

SCREENING_GAP = 3e-3
"""It takes a sixth of the rounds that settling does, and is near enough to guide a search."""
_USUAL_ROUNDS = {SCREENING_GAP: 4, SETTLED_GAP: 25}
_MOST_REMEMBERED_CELLS = 12_000_000
_CELLS_BESIDE_LOADS = 250
_BY_SERVICE = ("passenger_km", "squared_km", "busiest")

_Services = tuple[tuple[Route, int, int], ...]
"""The route, frequency and cars of each that runs."""


class _Settled(NamedTuple):
    """What is remembered of one plan, so that the figures and pages of a front need no more."""

    flows: Flows
    """Without the axis of plans, and only of the services that run."""
    riders: Floats
    """On each leg, of the scenario's own demand."""


class CrowdedAssigner(Assigner):
    """All but `screened_flows` are settled to `SETTLED_GAP`, by the one procedure."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        assert scenario.crowding is not None
        self._penalty = scenario.crowding.penalty
        self.work = _USUAL_ROUNDS[SETTLED_GAP] * self._pairs * len(self._track.trips)
        self.screening_work += _USUAL_ROUNDS[SCREENING_GAP] * self._pairs
        self._remembered: OrderedDict[tuple[bytes, _Services], _Settled] = OrderedDict()

    def flows(self, table: RouteTable, plans: Plans) -> Flows:
        flows = self._no_flows(plans)
        for number, (own, _) in enumerate(self._settled(table, plans)):
            running = plans.frequencies[number] > 0
            for name, array, values in zip(Flows._fields, flows, own, strict=True):
                array[(number, running) if name in _BY_SERVICE else number] = values
        return flows

    def screened_flows(self, table: RouteTable, plans: Plans) -> Flows:
        """Stops at `SCREENING_GAP`, and has an equilibrium only for the scenario's own demand.

        Crowding is taken to change a service's highest load in the same ratio on every other.
        """
        trips = self._track.trips
        own = self._on(self._track._replace(trips=trips[:1]))
        flows, _ = own._on_every_core(table, plans, SCREENING_GAP, demands=0)
        if len(trips) == 1:
            return flows
        uncrowded = super().screened_flows(table, plans).busiest
        first = uncrowded[..., :1]
        ratios = np.divide(uncrowded, first, out=np.ones_like(uncrowded), where=first > 0)
        return flows._replace(busiest=ratios * flows.busiest)

    def flows_and_loads(
        self, table: RouteTable, plans: Plans, *, screened: bool = False
    ) -> tuple[Flows, Floats]:
        """In a screen, crowding is taken to move as many riders on every demand as on the first."""
        trips = self._track.trips
        if not screened:
            return self._on_every_core(table, plans, SETTLED_GAP, len(trips))
        own = self._on(self._track._replace(trips=trips[:1]))
        flows, loads = own._on_every_core(table, plans, SCREENING_GAP, demands=1)
        if len(trips) == 1:
            return flows, loads
        uncrowded, on_legs = super().flows_and_loads(table, plans)
        busiest = flows.busiest + uncrowded.busiest - uncrowded.busiest[..., :1]
        return flows._replace(busiest=busiest), loads + on_legs - on_legs[:, :1]

    def passengers(self, table: RouteTable, plan: Plans) -> list[Floats]:
        (settled,) = self._settled(table, plan)
        return [own[0] for own in by_service(table, plan, settled.riders[None])]

    def passengers_by_demand(self, table: RouteTable, plan: Plans) -> list[Floats]:
        if len(self._track.trips) == 1:
            return [own[None] for own in self.passengers(table, plan)]
        return super().passengers_by_demand(table, plan)

    def journeys(self, table: RouteTable, plan: Plans) -> Journeys:
        """Each trip's least felt time, with the crowding held as it is in the equilibrium."""
        (settled,) = self._settled(table, plan)
        seats, slopes = (np.repeat(one, table.legs(plan)[0]) for one in self._room(table, plan))
        minutes = self._track.minutes[np.concatenate(arcs_of_runs(table, plan))]
        longer_by = slopes * np.maximum(settled.riders - seats, 0)
        found = self._journeys(table, plan, minutes * (1 + longer_by))
        return found._replace(changes=float(settled.flows.changes))

    def _on(self, track: Track) -> Self:
        other = super()._on(track)
        other._remembered = OrderedDict()
        return other

    def _groups(self, table: RouteTable, plan: Plans) -> list[tuple[float, Floats]]:
        legs = table.legs(plan).sum()
        mix = self._settle(table, plan, SETTLED_GAP, self._no_flows(plan), np.zeros((1, 0, legs)))
        count = np.argmin(mix.shares > 0)
        felt_minutes = mix.felt_minutes[:count].reshape(count, -1)[:, :legs]
        return list(zip(mix.shares[:count].tolist(), felt_minutes, strict=True))

    def _settled(self, table: RouteTable, plans: Plans) -> list[_Settled]:
        """Each plan's. The oldest are forgotten once there is no room."""
        directions = self.up_ways.tobytes()  # which are set only once the baseline is assigned
        keys = [(directions, _services(table, plan)) for plan in np.stack(plans, axis=2).tolist()]
        found = {key: known for key in keys if (known := self._remembered.get(key))}
        new = {key: number for number, key in enumerate(keys) if key not in found}
        if new:
            batch = plans.take(np.array(list(new.values())))
            flows, loads = self._on_every_core(table, batch, SETTLED_GAP, demands=1)
            legs = table.legs(batch).sum(axis=1)
            for number, key in enumerate(new):
                own = _of_running(flows, number, batch.frequencies[number] > 0)
                found[key] = _Settled(own, loads[number, 0, : legs[number]].copy())
                self._remembered[key] = found[key]
            most = _MOST_REMEMBERED_CELLS // (legs.max() + _CELLS_BESIDE_LOADS)
            while len(self._remembered) > most:
                self._remembered.popitem(last=False)
        return [found[key] for key in keys]

    def _on_every_core(
        self, table: RouteTable, plans: Plans, gap: float, demands: int
    ) -> tuple[Flows, Floats]:
        """The flows, and the passengers of (plan, demand, leg) for so many of the demands."""
        count = len(plans.routes)
        flows = self._no_flows(plans)
        loads = np.zeros((count, demands, table.legs(plans).sum(axis=1).max(initial=0)))

        def settle(part: slice) -> None:
            self._settle(table, plans.take(part), gap, flows.take(part), loads[part])

        in_parts(settle, count, self.work if gap == SETTLED_GAP else self.screening_work)
        return flows, loads

    def _settle(
        self, table: RouteTable, plans: Plans, gap: float, flows: Flows, loads: Floats
    ) -> Mix:
        loadings = equilibrium.MOST_ROUNDS + 1
        tables = loadings, math.ceil(loads.shape[2] / WIDTH), WIDTH
        mix = Mix(np.empty(loadings), np.empty(tables), np.empty(tables), np.empty((loadings, 4)))
        room = self._room(table, plans)
        equilibrium.settle_plans(self._batch(table, plans), room, gap, flows, loads, mix)
        return mix

    def _room(self, table: RouteTable, plans: Plans) -> Room:
        cars_an_hour = np.maximum(plans.frequencies * plans.cars, 1)
        seats = table.seats[plans.routes]
        standing_places = cars_an_hour * (table.car_capacity[plans.routes] - seats)
        room = cars_an_hour * seats, self._penalty / standing_places
        return Room._make(map(np.ascontiguousarray, room))


def _services(table: RouteTable, plan: list[list[int]]) -> _Services:
    return tuple((table.routes[route], trains, cars) for route, trains, cars in plan if trains)


def _of_running(flows: Flows, plan: int, running: Bools) -> Flows:
    """Copies, which let the arrays of a large batch go."""
    return Flows._make(
        array[plan, running] if name in _BY_SERVICE else array[plan].copy()
        for name, array in zip(Flows._fields, flows, strict=True)
    )
