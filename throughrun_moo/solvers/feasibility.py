"""Whether any plan at all is feasible."""

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.network import DIRECTIONS
from throughrun_moo.model.limits import Limits, service_names
from throughrun_moo.model.loads import as_travelled
from throughrun_moo.model.scoring import TOLERANCE, Model
from throughrun_moo.solvers.space import Space
from throughrun_moo.solvers.sweep import Sweep


def find_feasible(model: Model, space: Space) -> tuple[Ints | None, int]:
    """Some feasible plan, or None if there is none; and the number of plans scored for it."""
    if not space.size or overfull_section(model, space):
        return None, 0
    limits, scored = Limits(model), 0
    for flows in Sweep(model, space).flows():
        # The shortest trains that carry the load also need the fewest cars.
        cars = [
            choices[limits.carries(flows, i, choices[:, None]).argmax(axis=0)]
            for i, choices in enumerate(space.formations)
        ]
        feasible = limits.feasible(model.scores(flows, cars))
        scored += len(feasible)
        if feasible.any():
            k = feasible.argmax()
            ends = space.turnbacks_of(int(flows.route[0]))
            return np.array([*flows.frequencies[:, k], *ends, *(m[k] for m in cars)]), scored
    return None, scored


def overfull_section(model: Model, space: Space) -> str | None:
    """Describe the section furthest beyond all that its line could carry, if there is one."""
    network, operation = model.scenario.network, model.scenario.operation
    places = [
        r.car_capacity * m[-1] for r, m in zip(operation.rules, space.formations, strict=True)
    ]
    side = (np.arange(len(network.sections)) >= len(network.a.section_km)).astype(int)
    room = (space.line_max * np.maximum(places[:2], places[2]))[side]
    loads = model.assignment.total_loads
    direction, section = map(int, np.unravel_index((loads / room).argmax(), loads.shape))
    if loads[direction, section] <= room[section] * (operation.max_load_factor + TOLERANCE):
        return None
    first, second = as_travelled(network, direction, section)
    return (
        f"The section from {first} to {second} ({service_names(model.scenario)[side[section]]}, "
        f"{DIRECTIONS[direction]}) carries {loads[direction, section]:,.0f} passengers an hour. "
        f"At most {room[section] * operation.max_load_factor:,.0f} fit, in "
        f"{space.line_max[side[section]]} of the longest trains an hour at "
        f"{100 * operation.max_load_factor:g}% load."
    )
