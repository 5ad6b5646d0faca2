"""Whether any plan at all is feasible, by branch and bound over the frequencies.

A box of plans is dropped when even its most favourable corners break a limit, and halved
otherwise. So the answer is exact, though few plans are ever scored.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.limits import Limits
from throughrun_moo.models.paper.scoring import Flows, PaperScorer
from throughrun_moo.models.paper.search.boxes import Boxes, promising
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.scoring.spread import deciding_value
from throughrun_moo.search.stopping import WorkBudget

_BATCH_BOXES = 1024
_BATCH_WORK = 10_000  # what a batch costs, however few boxes it holds
_BOX_WORK = 25  # what a box costs, besides one unit for each section that may be the busiest


def find_feasible(
    model: PaperScorer,
    space: PaperSpace,
    budget: WorkBudget | None = None,
    routes: Ints | None = None,
) -> tuple[Ints | None, int]:
    """Some feasible plan, or None if there is none; and the number of plans scored for it.

    Args:
        model: The demand, and the limits to keep.
        space: The plans to choose from.
        budget: The most work to do before raising `OutOfWorkError`. By default there is no end.
        routes: Some of the space's routes. By default, all.
    """
    routes = space.routes if routes is None else routes
    scored = 0
    for rows, count in _batches(model, space, budget or WorkBudget(), routes):
        scored += count
        if len(rows):
            return rows[0], scored
    return None, scored


def find_on_one_route(
    models: Sequence[PaperScorer],
    space: PaperSpace,
    apart: PaperSpace | None,
    budget: WorkBudget | None = None,
) -> list[Ints] | None:
    """A feasible plan for each demand, with no two on different through routes; or None.

    Args:
        models: The demands, such as those of a day's periods. The hardest is best put first.
        space: The plans with through trains.
        apart: The plans without, if these will do as well.
        budget: As for `find_feasible`.
    """
    budget = budget or WorkBudget()
    plans: dict[int, Ints] = {}
    needy = []
    routes = space.routes
    for number, model in enumerate(models):
        row = find_feasible(model, apart, budget)[0] if apart else None
        if row is None:
            needy.append(number)
        else:
            plans[number] = row

    # The first that needs through trains proposes a route. Any other that cannot use it strikes
    # out every route that it cannot use, and so never objects again.
    agreed = 0
    while agreed < len(needy):
        number = needy[agreed]
        model = models[number]
        offered = model.routes(plans[needy[0]][None]) if agreed else routes
        row = find_feasible(model, space, budget, offered)[0]
        if row is not None:
            plans[number] = row
            agreed += 1
        elif agreed:
            routes = _feasible_routes(model, space, budget, routes)
            agreed = 0
        else:
            return None
    return [plans[number] for number in range(len(models))]


def _feasible_routes(
    model: PaperScorer, space: PaperSpace, budget: WorkBudget, routes: Ints
) -> Ints:
    found = [model.routes(rows) for rows, _ in _batches(model, space, budget, routes)]
    return np.unique(np.concatenate([routes[:0], *found]))


def _batches(
    model: PaperScorer, space: PaperSpace, budget: WorkBudget, routes: Ints
) -> Iterator[tuple[Ints, int]]:
    """Each batch's feasible plans and its count of plans scored, until each route is settled."""
    if space.is_empty or overfull_section(model, space):
        return
    limits = Limits(model)
    box_work = _BOX_WORK + model.limited.shape[1] * model.limited.shape[3]
    has_plan = np.zeros(model.cycle_h.shape[1], dtype=bool)
    waiting = [Boxes.whole(space, routes)]
    while waiting:
        boxes = waiting.pop()
        if len(boxes) > _BATCH_BOXES:
            waiting.append(boxes.take(slice(_BATCH_BOXES, None)))
            boxes = boxes.take(slice(_BATCH_BOXES))
        boxes = boxes.take(~has_plan[boxes.route])
        budget.spend(_BATCH_WORK + box_work * len(boxes))
        boxes = promising(model, limits, space, boxes)
        if len(boxes):
            rows = _feasible_middles(model, limits, space, boxes)
            yield rows, len(boxes)
            has_plan[model.routes(rows)] = True
            waiting.append(boxes.halves())


def _feasible_middles(model: PaperScorer, limits: Limits, space: PaperSpace, boxes: Boxes) -> Ints:
    """The feasible ones of the plans in the middle of each box."""
    flows = model.flows(boxes.route, (boxes.low + boxes.high) // 2)
    cars = _likeliest_cars(model, limits, space, flows)
    feasible = limits.feasible(model.scores(flows, cars))
    ends = [space.turnbacks_of(route) for route in boxes.route[feasible].tolist()]
    turnbacks = np.array(ends, dtype=np.int64).reshape(-1, 2)
    return np.hstack([flows.frequencies.T[feasible], turnbacks, np.transpose(cars)[feasible]])


def _likeliest_cars(
    model: PaperScorer, limits: Limits, space: PaperSpace, flows: Flows
) -> list[Ints]:
    """m1, m2 and m3 for each plan, which are feasible if any are."""
    if model.excused:  # a longer train on one service may spare the value that another misses
        every = np.array(list(product(*space.formations))).T
        feasible = limits.feasible(model.scores(flows, list(every[..., None])))
        return list(every[:, feasible.argmax(axis=0)])
    # The shortest trains that carry the load also need the fewest cars.
    return [
        formations[limits.carries(flows, service, formations[:, None]).argmax(axis=0)]
        for service, formations in enumerate(space.formations)
    ]


def overfull_section(model: PaperScorer, space: PaperSpace) -> str | None:
    """Describe the section furthest beyond all that its line could carry, if there is one.

    Where the demand is a mean, it is that of the fullest value that is not excused.
    """
    network = model.scenario.pair
    operation = model.scenario.operation
    services = zip(operation.rules, space.formations, strict=True)
    longest_places = [rules.car_capacity * formations[-1] for rules, formations in services]
    line_places = space.line_max * np.maximum(longest_places[:2], longest_places[2])
    sides = [side for (side,) in network.section_lines]
    places = line_places[sides]
    loads = model.assignment.total_loads
    when = ""
    if spread := model.scenario.spread:
        by_value = np.array([one.total_loads for one in model.spread])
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
