"""The objectives T, U, S and W of the network model, for a batch of plans."""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.passengers.assigner import Assigner
from throughrun_moo.models.network.passengers.crowding import CrowdedAssigner
from throughrun_moo.models.network.passengers.kernel import Flows
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.scoring.evaluator import quickest_riding_h
from throughrun_moo.scoring.spread import required_mean

_NO_IMBALANCE = 1e-13  # below this is rounding


@dataclass(frozen=True)
class NetworkScores:
    """The figures of plans, under the keys of the objectives. The plan is the first axis."""

    wait_h: Floats
    transfer_h: Floats
    detour_h: Floats
    crowding_h: Floats
    equilibrium_gap: Floats
    time_h: Floats
    imbalance: Floats
    car_km: Floats
    fleet_cars: Ints
    journey_h: Floats
    stranded_trips: Floats
    """Those that have no way. The other figures leave them out."""
    trains: Ints
    """(plan, service)."""
    load_factors: Floats
    """(plan, service): the highest η."""
    by_value: Floats
    """(value, service, plan): the same on each demand that the load limit is on."""

    @property
    def fleet_trains(self) -> Ints:
        """In service, on all services together."""
        return np.asarray(self.trains.sum(axis=1))


class NetworkScorer:
    """Turns a scenario's plans into figures."""

    def __init__(self, scenario: Scenario) -> None:
        self.assigner = (CrowdedAssigner if scenario.feels_crowding else Assigner)(scenario)
        self._scenario = scenario
        self._riding_h = quickest_riding_h(scenario)
        self._riding_h_by_served: dict[tuple[bytes, frozenset[Route]], float] = {}

    def score(self, table: RouteTable, plans: Plans, *, may_strand: bool = False) -> NetworkScores:
        """The figures of plans.

        Args:
            table: Numbers their routes.
            plans: A batch.
            may_strand: Whether one that strands trips needs its true times, as under a closure. To
                any other search it is only infeasible.
        """
        return self.figures(table, plans, self.assigner.flows(table, plans), may_strand=may_strand)

    def figures(
        self, table: RouteTable, plans: Plans, flows: Flows, *, may_strand: bool = False
    ) -> NetworkScores:
        """The same, for plans whose passengers are assigned already."""
        wait_h, transfer_h, riding_h, crowding_h = flows.minutes.T / 60
        strands = (flows.stranded > 0) & (may_strand or bool(self._scenario.closed))
        least_riding_h = self._least_riding_h(table, plans, strands)
        detour_h = riding_h - least_riding_h
        may_gain = table.has_express and table.runs_express(plans).any(axis=1)
        detour_h[np.where(may_gain, np.abs(detour_h), detour_h) < TOLERANCE * riding_h] = 0

        length_km = table.length_km[plans.routes]
        cars_an_hour = plans.frequencies * plans.cars
        places = cars_an_hour * table.car_capacity[plans.routes]
        per_place = np.divide(1, places, out=np.zeros(places.shape), where=places > 0)

        # With weights of places × km, the mean of η is passenger-km over place-km, and the mean
        # of η² is Σ km × passengers² / places over the same. U is that less the first squared.
        place_km = np.maximum((places * length_km).sum(axis=1), TOLERANCE)
        mean_square = (flows.squared_km * per_place).sum(axis=1) / place_km
        means = flows.passenger_km.sum(axis=1) / place_km[:, None]
        imbalance = mean_square - (means**2).sum(axis=1)

        trains = trains_needed(table, plans.routes, plans.frequencies)
        time_h = wait_h + transfer_h + detour_h + crowding_h
        return NetworkScores(
            wait_h=wait_h,
            transfer_h=transfer_h,
            detour_h=detour_h,
            crowding_h=crowding_h,
            equilibrium_gap=flows.gaps,
            time_h=time_h,
            imbalance=np.where(imbalance > _NO_IMBALANCE, imbalance, 0),
            car_km=2 * (length_km * cars_an_hour).sum(axis=1),
            fleet_cars=(trains * plans.cars).sum(axis=1),
            journey_h=time_h + least_riding_h,
            stranded_trips=flows.stranded,
            trains=trains,
            load_factors=flows.busiest[..., 0] * per_place,
            by_value=(limited(flows) * per_place[..., None]).T,
        )

    def _least_riding_h(self, table: RouteTable, plans: Plans, strands: Bools) -> Floats:
        """For each plan, the quickest rides over the track of the trips that have a way in it."""
        hours = np.full(len(strands), self._riding_h)
        if not strands.any():
            return hours
        known = self._riding_h_by_served
        numbers = np.flatnonzero(strands)
        is_express = table.runs_express(plans)
        stopping = plans._replace(frequencies=plans.frequencies * ~is_express)
        for number, served in zip(numbers, table.served(stopping.take(numbers)), strict=True):
            expresses = plans.routes[number, is_express[number]].tolist()
            key = served.tobytes(), frozenset(table.routes[route] for route in expresses)
            if key not in known:
                routes = table.running(plans.take(slice(number, number + 1)))
                known[key] = quickest_riding_h(self._scenario, routes)
            hours[number] = known[key]
        return hours


def limited(flows: Flows) -> Floats:
    """(plan, service, value): `Flows.busiest` on the values of the spread, or on the one demand."""
    return flows.busiest[..., 1:] if flows.busiest.shape[2] > 1 else flows.busiest


def overload_hours(
    scenario: Scenario, table: RouteTable, plans: Plans, scores: NetworkScores, leg_loads: Floats
) -> Floats:
    """The passengers beyond the load limit on each leg, times its running time, for each plan.

    Where the demand is a mean, this is the mean over the required values.

    Args:
        scenario: Sets the limit.
        table: Numbers the routes.
        plans: A batch.
        scores: Theirs.
        leg_loads: (plan, demand, leg), as `Assigner.flows_and_loads` gives them.
    """
    by_value = leg_loads[:, 1:] if leg_loads.shape[1] > 1 else leg_loads
    places = plans.frequencies * plans.cars * table.car_capacity[plans.routes]
    most_riders = (scenario.operation.max_load_factor + TOLERANCE) * places
    legs = table.legs(plans)
    first_leg = legs.cumsum(axis=1) - legs

    # Only the legs of the services that are too full somewhere are looked at.
    plan, service = np.nonzero(scenario.operation.max_load_factor < scores.by_value.max(axis=0).T)
    counts = legs[plan, service]
    step = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    plan, service, counts = (np.repeat(one, counts) for one in (plan, service, counts))
    along_route = np.minimum(step, counts - 1 - step)  # its legs go out, and then back
    steps = table.paths.first_arc[plans.routes[plan, service]] + along_route
    beyond = by_value[plan, :, first_leg[plan, service] + step].T - most_riders[plan, service]
    beyond_h = np.maximum(beyond, 0) * table.step_hours[steps]
    hours = np.array([np.bincount(plan, own, len(legs)) for own in beyond_h], dtype=float)
    return required_mean(hours, scores.by_value.max(axis=1), scenario.demand.excused)


def trains_needed(table: RouteTable, routes: Ints, frequencies: Ints) -> Ints:
    """⌈round trip × f⌉, for each of a route's sets of trains."""
    in_each_set = np.ceil(table.round_trip_h[routes] * frequencies - TOLERANCE)
    return np.asarray(table.train_sets[routes] * in_each_set, dtype=np.int64)
