"""Reconstructs a demand matrix from the figures printed for some plans.

The prior is a gravity model: a factor for each origin and each destination, a decay with
distance, a factor for crossing the junction, and a penalised deviation for each cell. The fit
sees the printed times, imbalances and extreme loads, and that each plan is within the load
limit. Of the two mean loads, which look swapped, it sees only the sum. It never sees which plan
the paper found best.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from throughrun_moo.domain.scenario import Reference, Scenario
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.paper.assignment import Assignment
from throughrun_moo.models.paper.case.published import QUOTED_LOADS, QuotedLoad
from throughrun_moo.models.paper.scoring import (
    CARS,
    FREQUENCIES,
    TURNBACKS,
    PaperScorer,
    at_shares,
    mean_waits,
    shares,
)

# The standard deviation that each residual is measured in.
_TIME_SD = 4e-4  # relative
_IMBALANCE_SD = 1e-3  # relative
_LOAD_SD = 5e-4
_STATION_SD = 0.8  # of a logarithm, as are the next two
_CELL_SD = 0.3
_SHAPE_SD = 1.0
_LOAD_MARGIN = 0.003  # below the limit, so that rounding the trips overloads nothing
_DECAY_KM = 15


@dataclass(frozen=True)
class _Response:
    """What one more trip between each pair of stations adds to a plan's figures."""

    reference: Reference
    wait_h: Floats
    """T1 of the paper's equation 7."""
    transfer_h: Floats
    """T2 of equation 8."""
    load_factors: Floats
    """(direction, service and section, pair of stations): η of equation 5."""
    length_shares: Floats
    """(service and section): l / Σ L, the weights in equations 6 and 10."""

    def residuals(self, trips: Floats, limit: float) -> Iterator[tuple[float, Floats]]:
        """Each misfit in standard deviations, with its gradient by the trips."""
        printed = self.reference.printed
        for key, hours in (("wait_h", self.wait_h), ("transfer_h", self.transfer_h)):
            yield _misfit(hours, float(hours @ trips), printed[key], _TIME_SD)

        loads = self.load_factors @ trips
        means = loads @ self.length_shares  # equation 6
        spread = loads - means[:, None]
        weighted = spread * self.length_shares
        imbalance = (weighted * spread).sum()  # equation 10
        gradient = 2 * np.tensordot(weighted, self.load_factors, 2)
        yield _misfit(gradient, imbalance, printed["imbalance"], _IMBALANCE_SD)

        for quoted in QUOTED_LOADS:
            if quoted.reference == self.reference.name and quoted.statistic != "mean":
                yield from self._extreme_residuals(quoted, loads[quoted.direction])

        ceiling = limit - _LOAD_MARGIN
        is_over = loads > ceiling
        for gradient, load in zip(self.load_factors[is_over], loads[is_over], strict=True):
            yield _misfit(gradient, load, ceiling, _LOAD_SD)

    def _extreme_residuals(
        self, quoted: QuotedLoad, loads: Floats
    ) -> Iterator[tuple[float, Floats]]:
        """The extreme section must equal the quoted load, and no other may pass it.

        The quoted lowest loads vary inversely with f1 m1, so they are on line A beyond the through
        route. They are taken to be on its first section.
        """
        is_highest = quoted.statistic == "highest"
        beyond = (loads - quoted.value) * (1 if is_highest else -1)
        extreme = beyond.argmax() if is_highest else 0
        for cell in np.union1d(np.flatnonzero(beyond > 0), [extreme]):
            gradient = self.load_factors[quoted.direction, cell]
            yield _misfit(gradient, loads[cell], quoted.value, _LOAD_SD / quoted.value)


def _misfit(gradient: Floats, value: float, target: float, sd: float) -> tuple[float, Floats]:
    """A value's relative distance from its target in standard deviations, and its gradient."""
    return (value / target - 1) / sd, gradient / (target * sd)


def fit_demand(scenario: Scenario, references: Sequence[Reference]) -> Floats:
    """Trips per hour that reproduce the references' figures.

    Args:
        scenario: Gives the lines and the operator's values. Its demand is not used.
        references: Plans with their printed figures.
    """
    size = len(scenario.pair.names)
    origins, destinations = np.nonzero(~np.eye(size, dtype=bool))
    responses = _responses(scenario, references, list(zip(origins, destinations, strict=True)))
    factors, prior_sd, offset = _gravity_prior(scenario, origins, destinations)
    offset += np.log(references[0].printed["wait_h"] / (responses[0].wait_h @ np.exp(offset)))
    design = factors * prior_sd  # so that every unknown has a standard normal prior

    def misfits(unknowns: Floats) -> tuple[Floats, Floats]:
        trips = np.exp(offset + design @ unknowns)
        limit = scenario.operation.max_load_factor
        found = [one for response in responses for one in response.residuals(trips, limit)]
        values, gradients = zip(*found, *_mean_load_residual(responses, trips), strict=True)
        return np.array(values), (np.array(gradients) * trips) @ design

    def cost(unknowns: Floats, strictness: float) -> tuple[float, Floats]:
        values, jacobian = misfits(unknowns)
        values = strictness * values
        jacobian = strictness * jacobian
        return float(values @ values + unknowns @ unknowns) / 2, values @ jacobian + unknowns

    def curvature(unknowns: Floats, strictness: float) -> Floats:
        jacobian = strictness * misfits(unknowns)[1]
        return jacobian.T @ jacobian + np.eye(len(unknowns))  # Gauss-Newton's

    unknowns = np.zeros(design.shape[1])
    for strictness in (0.001, 0.01, 0.1, 1):  # tighten in stages, which keeps the steps long
        unknowns = minimize(
            cost,
            unknowns,
            (strictness,),
            "dogleg",
            jac=True,
            hess=curvature,
            options={"maxiter": 1000},
        ).x
    matrix = np.zeros((size, size))
    matrix[origins, destinations] = np.exp(offset + design @ unknowns)
    return matrix.round(1)


def _mean_load_residual(
    responses: list[_Response], trips: Floats
) -> Iterator[tuple[float, Floats]]:
    means = [
        (quoted.value, response.length_shares @ response.load_factors[quoted.direction])
        for response in responses
        for quoted in QUOTED_LOADS
        if quoted.reference == response.reference.name and quoted.statistic == "mean"
    ]
    if means:
        target, gradient = (np.sum(column, axis=0) for column in zip(*means, strict=True))
        yield (gradient @ trips - target) / _LOAD_SD, gradient / _LOAD_SD


def _gravity_prior(
    scenario: Scenario, origins: Ints, destinations: Ints
) -> tuple[Floats, Floats, Floats]:
    """Log trips = offset + factors @ unknowns. Returns factors, their spreads, and offset."""
    network = scenario.pair
    size = len(network.names)
    distance = network.distances_km[origins, destinations] / _DECAY_KM
    junction = network.names.index(network.junction)
    crosses = (origins - junction) * (destinations - junction) < 0  # the lines meet end to end
    groups = [
        (np.eye(size)[origins], _STATION_SD),
        (np.eye(size)[destinations], _STATION_SD),
        (np.column_stack([np.ones(len(origins)), distance, crosses]), _SHAPE_SD),
        (np.eye(len(origins)), _CELL_SD),
    ]
    spreads = np.concatenate([np.full(group.shape[1], sd) for group, sd in groups])
    return np.hstack([group for group, _ in groups]), spreads, -distance


def _responses(
    scenario: Scenario, references: Sequence[Reference], pairs: list[tuple[int, int]]
) -> list[_Response]:
    """Times and loads are linear in demand, so the model is run on one trip at a time."""
    scorer = PaperScorer(scenario)
    network = scenario.pair
    unit = np.eye(len(network.names))
    single_trips = [Assignment(network, np.outer(unit[o], unit[d])) for o, d in pairs]
    responses = []
    for reference in references:
        row = scorer.row(reference.paper_plan)
        frequencies = row[FREQUENCIES]
        a, b = shares(frequencies)
        n0, n1 = row[TURNBACKS]
        riders = [trip.riders(n0, [n1]) for trip in single_trips]
        served = riders[0].served[0]
        places = np.array([scorer.places(i, frequencies[i], row[CARS][i]) for i in range(3)])
        loads = at_shares(np.stack([r.loads[0] for r in riders], axis=-1), a, b)
        transfers = at_shares(np.stack([r.transfers[0] for r in riders], axis=-1), a, b)
        lengths = (served * network.section_km)[served]
        responses.append(
            _Response(
                reference,
                wait_h=np.array([r.boardings[0] for r in riders]) @ mean_waits(frequencies),
                transfer_h=transfers * scenario.operation.transfer_min / 60,
                load_factors=(loads / places[:, None, None, None]).swapaxes(0, 1)[:, served],
                length_shares=lengths / lengths.sum(),
            )
        )
    return responses
