"""Loosening one limit at a time, to the nearest value that lets a plan through."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.errors import listing, option_for
from throughrun_moo.domain.operation import Operation, Overrides
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.limits import Limits
from throughrun_moo.models.paper.scoring import PaperScorer
from throughrun_moo.models.paper.search.feasibility import find_on_one_route
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.search.settings import Restriction
from throughrun_moo.search.stopping import WORK_PER_SECOND, OutOfWorkError, WorkBudget

_WORK_FOR_ONE_LIMIT = 1.5 * WORK_PER_SECOND  # so that a hard one leaves time for the others
_TRIAL_WORK = 20_000  # what it costs to set a trial up, and this much more for each route:
_TRIAL_ROUTE_WORK = 10
_MOST_LOAD_PERCENT = 1000
_HIGHEST_CAP = 1_000_000


@dataclass(frozen=True)
class Question:
    """Is there a plan for each of these demands, on one through route?"""

    models: Sequence[PaperScorer]
    """One, or one for each period. They share their limits."""
    restriction: Restriction
    or_apart: bool = False
    """Whether a plan without through trains will do."""

    @property
    def scenario(self) -> Scenario:
        """The scenario whose limits the models share."""
        return self.models[0].scenario

    def answer(self, budget: WorkBudget | None = None) -> list[Ints] | None:
        """The plans, in the order of the models; or None."""
        space = PaperSpace(self.scenario, self.restriction)
        apart = None
        if self.or_apart:
            apart = PaperSpace(self.scenario, self.restriction, through=False)
        if budget:
            budget.spend(len(self.models) * (_TRIAL_WORK + _TRIAL_ROUTE_WORK * len(space.routes)))
        return find_on_one_route(self.models, space, apart, budget)

    def under(self, scenario: Scenario) -> "Question":
        """The same demands, under another scenario's limits."""
        return replace(self, models=[model.with_limits_of(scenario) for model in self.models])


@dataclass
class Remedies:
    """What came of trying each limit."""

    found: list[str] = field(default_factory=list)
    """Changes that were each seen to give a feasible plan."""
    unchecked: list[str] = field(default_factory=list)
    """The limits that the budget did not reach."""


@dataclass(frozen=True)
class _Limit:
    """A limit, with the values that it could be loosened to."""

    name: str
    now: float
    values: Sequence[float]
    """Ever looser."""
    loosened: Callable[[float], Question]
    is_load: bool = False


def find_remedies(question: Question, budget: WorkBudget) -> Remedies:
    """The single changes that would give a question its plans.

    Args:
        question: One that has no answer.
        budget: The work for all the limits together.
    """
    remedies = Remedies()
    for name, value in question.restriction.given().items():
        freed = replace(question, restriction=replace(question.restriction, **{name: None}))
        shown = listing(value) if isinstance(value, tuple | list) else value
        try:
            if freed.answer(WorkBudget(_WORK_FOR_ONE_LIMIT, budget)):
                remedies.found.append(f"stop fixing {name} at {shown}")
        except OutOfWorkError:
            remedies.unchecked.append(f"the fixed {name}")
    for limit in _limits(question):
        try:
            if remedy := _least_change(question, limit, WorkBudget(_WORK_FOR_ONE_LIMIT, budget)):
                remedies.found.append(remedy)
        except OutOfWorkError:
            remedies.unchecked.append(limit.name)
    return remedies


def _least_change(question: Question, limit: _Limit, budget: WorkBudget) -> str | None:
    """Bisect the limit's values. The loosest goes first, because it mostly settles the matter."""
    plans = limit.loosened(limit.values[-1]).answer(budget) if limit.values else None
    if plans is None:
        return None
    too_tight = -1
    enough = len(limit.values) - 1
    remarks = []
    try:
        while enough - too_tight > 1:
            # A small change is the likelier, so a long range is not cut in the middle.
            tried = min((too_tight + enough) // 2, 4 * (too_tight + 2))
            if found := limit.loosened(limit.values[tried]).answer(budget):
                enough = tried
                plans = found
            else:
                too_tight = tried
    except OutOfWorkError:
        remarks.append("a smaller change may do")
    if limit.is_load:
        remarks.append(f"it binds from {_overloaded_section(question, plans)}")
    value = limit.values[enough]
    verb = "raise" if value > limit.now else "lower"
    change = f"{verb} {limit.name} from {limit.now:.12g} to {value:.12g}"
    return f"{change} ({'; '.join(remarks)})" if remarks else change


def _overloaded_section(question: Question, plans: list[Ints]) -> str:
    sections = (
        violation.section
        for model, row in zip(question.models, plans, strict=True)
        for violation in Limits(model).overloads(row)
        if violation.section
    )
    return " to ".join(map(question.scenario.network.shown, next(sections)))


def _limits(question: Question) -> Iterator[_Limit]:
    """Each limit that can be loosened, the likeliest to bind first."""
    operation = question.scenario.operation

    def name_of(key: str) -> str:
        return option_for(key) if key in question.scenario.caps else f"operation.{key}"

    for key in ("max_fleet_cars", "max_trains"):
        if (cap := getattr(operation, key)) is not None:
            caps = range(cap + 1, _HIGHEST_CAP + 1)
            yield _Limit(name_of(key), cap, caps, partial(_with_general, question, key))

    load = operation.max_load_factor
    factors = [percent / 100 for percent in range(int(load * 100) + 1, _MOST_LOAD_PERCENT + 1)]
    loosened = partial(_with_general, question, "max_load_factor")
    yield _Limit(name_of("max_load_factor"), load, factors, loosened, is_load=True)
    yield from _frequency_limits(question)
    yield from _turnback_limits(question)


def _frequency_limits(question: Question) -> Iterator[_Limit]:
    operation = question.scenario.operation
    tables = [f'lines."{line.name}"' for line in question.scenario.pair.lines] + ["through"]
    owners: list[tuple[str, Operation | Overrides, Callable[[str, float], Question]]] = [
        ("operation", operation, partial(_with_general, question))
    ]
    for service, own in enumerate((*operation.lines, operation.through)):
        owners.append((tables[service], own, partial(_with_own, question, service)))
    for table, values, vary in owners:
        if (most := values.max_frequency) is not None:
            higher = range(most + 1, MAX_FREQUENCY + 1)
            yield _Limit(f"{table}.max_frequency", most, higher, partial(vary, "max_frequency"))
        if (least := values.min_frequency) is not None:
            lower = range(least - 1, 0, -1)
            yield _Limit(f"{table}.min_frequency", least, lower, partial(vary, "min_frequency"))


def _turnback_limits(question: Question) -> Iterator[_Limit]:
    scenario = question.scenario
    for side, line in enumerate(scenario.pair.lines):
        for position, station in enumerate(line.stations):
            if (now := station.max_turnbacks) is not None:
                name = f"max_turnbacks at {station.name} (line {line.name})"
                higher = range(now + 1, scenario.operation.rules[side].max_frequency + 1)
                yield _Limit(name, now, higher, partial(_with_turnbacks, question, side, position))


def _with_general(question: Question, key: str, value: Any) -> Question:
    operation = replace(question.scenario.operation, **{key: value})
    return question.under(replace(question.scenario, operation=operation))


def _with_own(question: Question, service: int, key: str, value: Any) -> Question:
    operation = question.scenario.operation
    own = [*operation.lines, operation.through]
    own[service] = replace(own[service], **{key: value})
    operation = replace(operation, lines=tuple(own[:2]), through=own[2])
    return question.under(replace(question.scenario, operation=operation))


def _with_turnbacks(question: Question, side: int, position: int, trains: Any) -> Question:
    lines = list(question.scenario.pair.lines)
    stations = list(lines[side].stations)
    stations[position] = replace(stations[position], max_turnbacks=trains)
    lines[side] = replace(lines[side], stations=tuple(stations))
    return question.under(replace(question.scenario, network=LinePair(*lines)))
