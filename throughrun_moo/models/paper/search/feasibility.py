"""Whether any plan at all is feasible, by branch and bound over the frequencies.

A box of plans is dropped when even its most favourable corners break a limit, and halved
otherwise. So the answer is exact, though few plans are ever scored.

A *box* is a through route with a range of each frequency, and any of the allowed formations.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.limits import PaperLimits
from throughrun_moo.models.paper.scoring import PaperFlows, PaperScorer
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.scoring.spread import deciding_value, least_required
from throughrun_moo.search.stopping import WorkBudget

_ROUNDING = 1e-7  # bounds give way by this share, so that rounding never drops a feasible plan
_BATCH_BOXES = 1024
_BATCH_WORK = 10_000  # what a batch costs, however few boxes it holds
_BOX_WORK = 25  # what a box costs, besides one unit for each section that may be the busiest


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


def promising(scorer: PaperScorer, limits: PaperLimits, space: PaperSpace, boxes: Boxes) -> Boxes:
    """The boxes that may hold a feasible plan, without the frequencies that cannot be in one.

    The load limit (equation 19) sets a least frequency for each formation, and so a least fleet
    (equation 12). The least frequencies then bound the others from above (equation 15).
    """
    operation = scorer.scenario.operation
    passengers = _least_busiest(scorer, boxes) * (1 - _ROUNDING)
    low = boxes.low.copy()
    least_fleet = np.zeros(len(boxes))
    for service, formations in enumerate(space.formations):
        if not space.high[service]:
            continue
        cars = formations[:, None]
        per_car = operation.rules[service].car_capacity * (operation.max_load_factor + TOLERANCE)
        for_the_load = np.ceil(passengers[service] / (cars * per_car))  # (formation, box)
        needed = np.maximum(for_the_load, low[service])
        trains = np.ceil(scorer.cycle_h[service, boxes.route] * needed - TOLERANCE)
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


def _least_busiest(scorer: PaperScorer, boxes: Boxes) -> Floats:
    """(service, box): no plan in the box has fewer passengers on the service's fullest section.

    A section's load is linear in the through trains' shares a and b, so it is least at one end
    of each share's range.
    """
    least_shares = boxes.low[2] / (boxes.high[:2] + boxes.low[2])
    most_shares = boxes.high[2] / (boxes.low[:2] + boxes.high[2])
    loads, *factors = scorer.limited[..., boxes.route]
    for factor, least, most in zip(factors, least_shares, most_shares, strict=True):
        loads += np.minimum(factor * least, factor * most)
    return least_required(loads.max(axis=2), scorer.excused)


def find_feasible(
    scorer: PaperScorer,
    space: PaperSpace,
    budget: WorkBudget | None = None,
    routes: Ints | None = None,
) -> tuple[Ints | None, int]:
    """Some feasible plan, or None if there is none; and the number of plans scored for it.

    Args:
        scorer: The demand, and the limits to keep.
        space: The plans to choose from.
        budget: The most work to do before raising `OutOfWorkError`. By default there is no end.
        routes: Some of the space's routes. By default, all.
    """
    routes = space.routes if routes is None else routes
    scored = 0
    for rows, count in _batches(scorer, space, budget or WorkBudget(), routes):
        scored += count
        if len(rows):
            return rows[0], scored
    return None, scored


def find_on_one_route(
    scorers: Sequence[PaperScorer],
    space: PaperSpace,
    apart: PaperSpace | None,
    budget: WorkBudget | None = None,
) -> list[Ints] | None:
    """A feasible plan for each demand, with no two on different through routes; or None.

    Args:
        scorers: The demands, such as those of a day's periods. The hardest is best put first.
        space: The plans with through trains.
        apart: The plans without, if these will do as well.
        budget: As for `find_feasible`.
    """
    budget = budget or WorkBudget()
    plans: dict[int, Ints] = {}
    needy = []
    routes = space.routes
    for number, scorer in enumerate(scorers):
        row = find_feasible(scorer, apart, budget)[0] if apart else None
        if row is None:
            needy.append(number)
        else:
            plans[number] = row

    # The first that needs through trains proposes a route. Any other that cannot use it strikes
    # out every route that it cannot use, and so never objects again.
    agreed = 0
    while agreed < len(needy):
        number = needy[agreed]
        scorer = scorers[number]
        offered = scorer.routes(plans[needy[0]][None]) if agreed else routes
        row = find_feasible(scorer, space, budget, offered)[0]
        if row is not None:
            plans[number] = row
            agreed += 1
        elif agreed:
            routes = _feasible_routes(scorer, space, budget, routes)
            agreed = 0
        else:
            return None
    return [plans[number] for number in range(len(scorers))]


def _feasible_routes(
    scorer: PaperScorer, space: PaperSpace, budget: WorkBudget, routes: Ints
) -> Ints:
    found = [scorer.routes(rows) for rows, _ in _batches(scorer, space, budget, routes)]
    return np.unique(np.concatenate([routes[:0], *found]))


def _batches(
    scorer: PaperScorer, space: PaperSpace, budget: WorkBudget, routes: Ints
) -> Iterator[tuple[Ints, int]]:
    """Each batch's feasible plans and its count of plans scored, until each route is settled."""
    if space.is_empty or overfull_section(scorer, space):
        return
    limits = PaperLimits(scorer)
    box_work = _BOX_WORK + scorer.limited.shape[1] * scorer.limited.shape[3]
    has_plan = np.zeros(scorer.cycle_h.shape[1], dtype=bool)
    waiting = [Boxes.whole(space, routes)]
    while waiting:
        boxes = waiting.pop()
        if len(boxes) > _BATCH_BOXES:
            waiting.append(boxes.take(slice(_BATCH_BOXES, None)))
            boxes = boxes.take(slice(_BATCH_BOXES))
        boxes = boxes.take(~has_plan[boxes.route])
        budget.spend(_BATCH_WORK + box_work * len(boxes))
        boxes = promising(scorer, limits, space, boxes)
        if len(boxes):
            rows = _feasible_middles(scorer, limits, space, boxes)
            yield rows, len(boxes)
            has_plan[scorer.routes(rows)] = True
            waiting.append(boxes.halves())


def _feasible_middles(
    scorer: PaperScorer, limits: PaperLimits, space: PaperSpace, boxes: Boxes
) -> Ints:
    """The feasible ones of the plans in the middle of each box."""
    flows = scorer.flows(boxes.route, (boxes.low + boxes.high) // 2)
    cars = _likeliest_cars(scorer, limits, space, flows)
    feasible = limits.feasible(scorer.scores(flows, cars))
    ends = [space.turnbacks_of(route) for route in boxes.route[feasible].tolist()]
    turnbacks = np.array(ends, dtype=np.int64).reshape(-1, 2)
    return np.hstack([flows.frequencies.T[feasible], turnbacks, np.transpose(cars)[feasible]])


def _likeliest_cars(
    scorer: PaperScorer, limits: PaperLimits, space: PaperSpace, flows: PaperFlows
) -> list[Ints]:
    """m1, m2 and m3 for each plan, which are feasible if any are."""
    if scorer.excused:  # a longer train on one service may spare the value that another misses
        every = np.array(list(product(*space.formations))).T
        feasible = limits.feasible(scorer.scores(flows, list(every[..., None])))
        return list(every[:, feasible.argmax(axis=0)])
    # The shortest trains that carry the load also need the fewest cars.
    return [
        formations[limits.carries(flows, service, formations[:, None]).argmax(axis=0)]
        for service, formations in enumerate(space.formations)
    ]


def overfull_section(scorer: PaperScorer, space: PaperSpace) -> str | None:
    """Describe the section furthest beyond all that its line could carry, if there is one.

    Where the demand is a mean, it is that of the fullest value that is not excused.
    """
    network = scorer.scenario.pair
    operation = scorer.scenario.operation
    services = zip(operation.rules, space.formations, strict=True)
    longest_places = [rules.car_capacity * formations[-1] for rules, formations in services]
    line_places = space.line_max * np.maximum(longest_places[:2], longest_places[2])
    sides = [side for (side,) in network.section_lines]
    places = line_places[sides]
    loads = scorer.assignment.total_loads
    when = ""
    if spread := scorer.scenario.spread:
        by_value = np.array([one.total_loads for one in scorer.spread])
        number = deciding_value((by_value / places).max(axis=(1, 2)), spread.excused)
        loads = by_value[number]
        when = f" on {spread.values[number]}"
    fullest = (loads / places).argmax()
    direction, section = map(int, np.unravel_index(fullest, loads.shape))
    if loads[direction, section] <= places[section] * (operation.max_load_factor + TOLERANCE):
        return None
    side = sides[section]
    first, second = map(network.shown, network.as_travelled(direction, section))
    return (
        f"The section from {first} to {second} ({network.label(network.lines[side].name)}, "
        f"{DIRECTIONS[direction]}) carries {loads[direction, section]:,.0f} passengers an hour"
        f"{when}. At most {places[section] * operation.max_load_factor:,.0f} fit, in "
        f"{space.line_max[side]} of the longest trains an hour at "
        f"{100 * operation.max_load_factor:g}% load."
    )
