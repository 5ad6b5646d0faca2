"""Where nothing is feasible: which limit binds, and what value of it would do."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.bounds import MAX_FREQUENCY
from throughrun_moo.domain.errors import NoFeasiblePlanError, listing
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Restriction
from throughrun_moo.model.limits import Limits
from throughrun_moo.model.scoring import Model
from throughrun_moo.solvers.feasibility import find_feasible, overfull_section
from throughrun_moo.solvers.space import Space

_MOST_TRIPLES_FOR_ADVICE = 20_000_000


def require_possible(model: Model, space: Space) -> None:
    """Refuse at once where no search is needed to see that nothing is feasible."""
    if not space.size or overfull_section(model, space):
        raise no_feasible_plan(model, space)


def no_feasible_plan(model: Model, space: Space, *, or_apart: bool = False) -> NoFeasiblePlanError:
    """The error for a space without a feasible plan: what binds, and what would do.

    With `or_apart`, a plan without through trains would do as well.
    """
    kind = "plan" if or_apart else "plan with through trains"
    lines = [f"{model.scenario.place}: no {kind} is feasible."]
    if overfull := overfull_section(model, space):
        lines.append(overfull)
    if len(space.routes) * space.frequencies.shape[1] <= _MOST_TRIPLES_FOR_ADVICE:
        remedies = [
            f"  - {remedy}" for remedy in _Relaxer(model, space.restriction, or_apart).remedies()
        ]
        if remedies:
            lines += ["Any one of these changes would make a plan feasible:", *remedies]
        else:
            lines.append(
                "No change to a single limit is enough. Check that the demand is per hour "
                "(demand.hours), or relax several limits together."
            )
    formations = Restriction(formations=space.restriction.formations)
    if find_feasible(model, Space(model.scenario, formations, through=False))[0] is not None:
        lines.append("The lines can run independently within the limits as they are.")
    return NoFeasiblePlanError("\n".join(lines))


class _Relaxer:
    """Loosens one limit at a time, to the nearest value that lets a plan through."""

    def __init__(self, model: Model, restriction: Restriction, or_apart: bool) -> None:
        self._kinds = (True, False) if or_apart else (True,)
        self._model, self._scenario, self._restriction = model, model.scenario, restriction

    def remedies(self) -> Iterator[str]:
        operation = self._scenario.operation
        percents = range(int(operation.max_load_factor * 100) + 1, 1001)
        if found := self._nearest(percents, lambda x: self._general(max_load_factor=x / 100)):
            overload = next(
                (v for v in Limits(self._model).violations(found[1]) if v.section), None
            )
            where = overload and overload.section and " to ".join(overload.section)
            yield (
                f"raise operation.max_load_factor from {operation.max_load_factor:g} to "
                f"{found[0] / 100:g} (it binds from {where})"
            )
        if (cap := operation.max_fleet_cars) is not None:
            caps = range(cap + 1, 100_000)
            if found := self._nearest(caps, lambda x: self._general(max_fleet_cars=x)):
                yield f"raise operation.max_fleet_cars from {cap} to {found[0]}"
        yield from self._frequency_remedies()
        yield from self._turnback_remedies()
        for name, value in self._restriction.given().items():
            freed = replace(self._restriction, **{name: None})
            if self._any_plan(self._scenario, freed) is not None:
                shown = listing(value) if isinstance(value, tuple | list) else value
                yield f"stop fixing {name} at {shown}"

    def _frequency_remedies(self) -> Iterator[str]:
        operation = self._scenario.operation
        tables = [f'lines."{line.name}"' for line in self._scenario.network.lines] + ["through"]
        owners = [("operation", operation, self._general)] + [
            (table, own, partial(self._own, i))
            for i, (table, own) in enumerate(
                zip(tables, (*operation.lines, operation.through), strict=True)
            )
        ]
        for table, values, vary in owners:
            for key, verb in (("max_frequency", "raise"), ("min_frequency", "lower")):
                if (now := getattr(values, key)) is None:
                    continue
                tries = (
                    range(now + 1, MAX_FREQUENCY + 1) if verb == "raise" else range(now - 1, 0, -1)
                )
                if found := self._nearest(tries, _keyed(vary, key)):
                    yield f"{verb} {table}.{key} from {now} to {found[0]}"

    def _turnback_remedies(self) -> Iterator[str]:
        for side, line in enumerate(self._scenario.network.lines):
            for n, station in enumerate(line.stations):
                if (now := station.max_turnbacks) is not None:
                    tries = range(now + 1, self._scenario.operation.rules[side].max_frequency + 1)
                    if found := self._nearest(tries, partial(self._turning, side, n)):
                        yield (
                            f"raise max_turnbacks at {station.name} (line {line.name}) "
                            f"from {now} to {found[0]}"
                        )

    def _nearest(self, values: range, vary: Callable[[int], Scenario]) -> tuple[int, Ints] | None:
        """The first of ever looser `values` that admits a plan, and that plan."""

        @cache
        def plan_at(value: int) -> Ints | None:
            return self._any_plan(vary(value), self._restriction)

        # Doubling comes first, because loose frequency limits make large spaces.
        reach = 1
        while values and plan_at(values[:reach][-1]) is None:
            if reach >= len(values):
                return None
            reach *= 4
        for value in values[
            bisect_left(values[:reach], True, key=lambda x: plan_at(x) is not None) :
        ]:
            if (plan := plan_at(value)) is not None:
                return value, plan
        return None

    def _any_plan(self, scenario: Scenario, restriction: Restriction) -> Ints | None:
        model = self._model.with_limits_of(scenario)
        spaces = (Space(scenario, restriction, through=through) for through in self._kinds)
        plans = (find_feasible(model, space)[0] for space in spaces)
        return next((plan for plan in plans if plan is not None), None)

    def _general(self, **change: Any) -> Scenario:
        return replace(self._scenario, operation=replace(self._scenario.operation, **change))

    def _own(self, service: int, **change: Any) -> Scenario:
        own = [*self._scenario.operation.lines, self._scenario.operation.through]
        own[service] = replace(own[service], **change)
        return self._general(lines=tuple(own[:2]), through=own[2])

    def _turning(self, side: int, position: int, trains: int) -> Scenario:
        lines = list(self._scenario.network.lines)
        stations = list(lines[side].stations)
        stations[position] = replace(stations[position], max_turnbacks=trains)
        lines[side] = replace(lines[side], stations=tuple(stations))
        return replace(self._scenario, network=Network(*lines))


def _keyed(vary: Callable[..., Scenario], key: str) -> Callable[[int], Scenario]:
    return lambda value: vary(**{key: value})
