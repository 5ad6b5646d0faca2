"""Many plans at once, and the bounds that rule them all out.

A *box* is a through route with a range of each frequency, and any of the allowed formations.
"""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.limits import Limits
from throughrun_moo.models.paper.scoring import PaperScorer
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.scoring.spread import least_held

_ROUNDING = 1e-7  # bounds give way by this share, so that rounding never drops a feasible plan


@dataclass(frozen=True)
class Boxes:
    """The box is the last axis."""

    route: Ints
    low: Ints
    """(service, box): the fewest trains an hour."""
    high: Ints
    """(service, box): the most."""

    @classmethod
    def whole(cls, space: PaperSpace, routes: Ints) -> "Boxes":
        """One box for each route, with all the space's frequencies."""
        low = np.repeat(space.low[:, None], len(routes), axis=1)
        high = np.repeat(space.high[:, None], len(routes), axis=1)
        return cls(routes, low, high)

    def __len__(self) -> int:
        return len(self.route)

    def take(self, chosen: Bools | slice) -> "Boxes":
        """Some of the boxes."""
        return Boxes(self.route[chosen], self.low[:, chosen], self.high[:, chosen])

    def halves(self) -> "Boxes":
        """Each box of more than one triple, cut across its widest range."""
        has_range = np.asarray((self.low < self.high).any(axis=0))
        boxes = self.take(has_range)
        widest = (boxes.high - boxes.low).argmax(axis=0)
        is_cut = np.arange(3)[:, None] == widest
        middle = (boxes.low + boxes.high) // 2
        lower_half_high = np.where(is_cut, middle, boxes.high)
        upper_half_low = np.where(is_cut, middle + 1, boxes.low)
        return Boxes(
            route=np.tile(boxes.route, 2),
            low=np.hstack([boxes.low, upper_half_low]),
            high=np.hstack([lower_half_high, boxes.high]),
        )


def promising(model: PaperScorer, limits: Limits, space: PaperSpace, boxes: Boxes) -> Boxes:
    """The boxes that may hold a feasible plan, without the frequencies that cannot be in one.

    The load limit (equation 19) sets a least frequency for each formation, and so a least fleet
    (equation 12). The least frequencies then bound the others from above (equation 15).
    """
    operation = model.scenario.operation
    passengers = _least_busiest(model, boxes) * (1 - _ROUNDING)
    low = boxes.low.copy()
    least_fleet = np.zeros(len(boxes))
    for service, formations in enumerate(space.formations):
        if not space.high[service]:
            continue
        cars = formations[:, None]
        per_car = operation.rules[service].car_capacity * (operation.max_load_factor + TOLERANCE)
        for_the_load = np.ceil(passengers[service] / (cars * per_car))  # (formation, box)
        needed = np.maximum(for_the_load, low[service])
        trains = np.ceil(model.cycle_h[service, boxes.route] * needed - TOLERANCE)
        fleets = np.where(needed <= boxes.high[service], trains * cars, np.inf)
        least_fleet += fleets.min(axis=0)
        low[service] = np.minimum(needed[-1], boxes.high[service])

    high = boxes.high.copy()
    line_max = space.line_max[:, None]
    high[:2] = np.minimum(high[:2], line_max - low[2])
    high[2] = np.minimum(high[2], (line_max - low[:2]).min(axis=0))
    within = [excess <= 0 for excess in limits.frequency_excess(boxes.route, low)]
    within.append(np.isfinite(least_fleet))
    if operation.max_fleet_cars is not None:
        within.append(least_fleet <= operation.max_fleet_cars)
    return Boxes(boxes.route, low, high).take(np.all(within, axis=0))


def _least_busiest(model: PaperScorer, boxes: Boxes) -> Floats:
    """(service, box): no plan in the box has fewer passengers on the service's fullest section.

    A section's load is linear in the through trains' shares a and b, so it is least at one end
    of each share's range.
    """
    least_shares = boxes.low[2] / (boxes.high[:2] + boxes.low[2])
    most_shares = boxes.high[2] / (boxes.low[:2] + boxes.high[2])
    loads, *factors = model.limited[..., boxes.route]
    for factor, least, most in zip(factors, least_shares, most_shares, strict=True):
        loads += np.minimum(factor * least, factor * most)
    return least_held(loads.max(axis=2), model.excused)
