"""Where nothing is feasible: the verdict, and the least change to each limit that would help."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.errors import RefusalError, argument, for_reader, listing, option_for
from throughrun_moo.domain.operation import Operation, Overrides
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.limits import PaperLimits
from throughrun_moo.models.paper.scoring import PaperScorer
from throughrun_moo.models.paper.search.feasibility import (
    find_feasible,
    find_on_one_route,
    overfull_section,
)
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.search.settings import Restriction
from throughrun_moo.search.stopping import (
    WORK_PER_SECOND,
    OutOfWorkError,
    WorkBudget,
    advice_budget,
)

_WORK_FOR_ONE_LIMIT = 1.5 * WORK_PER_SECOND  # so that a hard one leaves time for the others
_TRIAL_WORK = 20_000  # what it costs to set a trial up, and this much more for each route:
_TRIAL_ROUTE_WORK = 10
_MOST_LOAD_PERCENT = 1000
_HIGHEST_CAP = 1_000_000
_UNCHECKED_SHOWN = 5


@dataclass(frozen=True)
class FeasibilityCheck:
    """Is there a plan for each of these demands, on one through route?"""

    scorers: Sequence[PaperScorer]
    """One, or one for each period. They share their limits."""
    restriction: Restriction
    or_apart: bool = False
    """Whether a plan without through trains will do."""

    @property
    def scenario(self) -> Scenario:
        """The scenario whose limits the scorers share."""
        return self.scorers[0].scenario

    def answer(self, budget: WorkBudget | None = None) -> list[Ints] | None:
        """The plans, in the order of the scorers; or None."""
        space = PaperSpace(self.scenario, self.restriction)
        apart = None
        if self.or_apart:
            apart = PaperSpace(self.scenario, self.restriction, through=False)
        if budget:
            budget.spend(len(self.scorers) * (_TRIAL_WORK + _TRIAL_ROUTE_WORK * len(space.routes)))
        return find_on_one_route(self.scorers, space, apart, budget)

    def under(self, scenario: Scenario) -> "FeasibilityCheck":
        """The same demands, under another scenario's limits."""
        return replace(self, scorers=[scorer.with_limits_of(scenario) for scorer in self.scorers])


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
    loosened: Callable[[float], FeasibilityCheck]
    is_load: bool = False


def find_remedies(check: FeasibilityCheck, budget: WorkBudget) -> Remedies:
    """The single changes that would give a check its plans.

    Args:
        check: One that has no answer.
        budget: The work for all the limits together.
    """
    remedies = Remedies()
    for name, value in check.restriction.given().items():
        freed = replace(check, restriction=replace(check.restriction, **{name: None}))
        shown = listing(value) if isinstance(value, tuple | list) else value
        try:
            if freed.answer(WorkBudget(_WORK_FOR_ONE_LIMIT, budget)):
                remedies.found.append(f"stop fixing {name} at {shown}")
        except OutOfWorkError:
            remedies.unchecked.append(f"the fixed {name}")
    for limit in _limits(check):
        try:
            if remedy := _least_change(check, limit, WorkBudget(_WORK_FOR_ONE_LIMIT, budget)):
                remedies.found.append(remedy)
        except OutOfWorkError:
            remedies.unchecked.append(limit.name)
    return remedies


def _least_change(check: FeasibilityCheck, limit: _Limit, budget: WorkBudget) -> str | None:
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
        remarks.append(f"it binds from {_overloaded_section(check, plans)}")
    value = limit.values[enough]
    verb = "raise" if value > limit.now else "lower"
    change = f"{verb} {limit.name} from {limit.now:.12g} to {value:.12g}"
    return f"{change} ({'; '.join(remarks)})" if remarks else change


def _overloaded_section(check: FeasibilityCheck, plans: list[Ints]) -> str:
    sections = (
        overload.section
        for scorer, row in zip(check.scorers, plans, strict=True)
        for overload in PaperLimits(scorer).overloads(row)
    )
    return " to ".join(map(check.scenario.network.shown, next(sections)))


def _limits(check: FeasibilityCheck) -> Iterator[_Limit]:
    """Each limit that can be loosened, the likeliest to bind first."""
    operation = check.scenario.operation

    def name_of(key: str) -> str:
        in_scenario = f"operation.{key}"
        is_replaced = key in check.scenario.caps
        return (
            for_reader(command=option_for(key), python=in_scenario) if is_replaced else in_scenario
        )

    for key in ("max_fleet_cars", "max_trains"):
        if (cap := getattr(operation, key)) is not None:
            caps = range(cap + 1, _HIGHEST_CAP + 1)
            yield _Limit(name_of(key), cap, caps, partial(_with_general, check, key))

    load = operation.max_load_factor
    factors = [percent / 100 for percent in range(int(load * 100) + 1, _MOST_LOAD_PERCENT + 1)]
    loosened = partial(_with_general, check, "max_load_factor")
    yield _Limit(name_of("max_load_factor"), load, factors, loosened, is_load=True)
    yield from _frequency_limits(check)
    yield from _turnback_limits(check)


def _frequency_limits(check: FeasibilityCheck) -> Iterator[_Limit]:
    operation = check.scenario.operation
    tables = [f'lines."{line.name}"' for line in check.scenario.pair.lines] + ["through"]
    owners: list[tuple[str, Operation | Overrides, Callable[[str, float], FeasibilityCheck]]] = [
        ("operation", operation, partial(_with_general, check))
    ]
    for service, own in enumerate((*operation.lines, operation.through)):
        owners.append((tables[service], own, partial(_with_own, check, service)))
    for table, values, vary in owners:
        if (most := values.max_frequency) is not None:
            higher = range(most + 1, MAX_FREQUENCY + 1)
            yield _Limit(f"{table}.max_frequency", most, higher, partial(vary, "max_frequency"))
        if (least := values.min_frequency) is not None:
            lower = range(least - 1, 0, -1)
            yield _Limit(f"{table}.min_frequency", least, lower, partial(vary, "min_frequency"))


def _turnback_limits(check: FeasibilityCheck) -> Iterator[_Limit]:
    scenario = check.scenario
    for side, line in enumerate(scenario.pair.lines):
        for position, station in enumerate(line.stations):
            if (now := station.max_turnbacks) is not None:
                name = f"max_turnbacks at {station.name} (line {line.name})"
                higher = range(now + 1, scenario.operation.rules[side].max_frequency + 1)
                yield _Limit(name, now, higher, partial(_with_turnbacks, check, side, position))


def _with_general(check: FeasibilityCheck, key: str, value: Any) -> FeasibilityCheck:
    operation = replace(check.scenario.operation, **{key: value})
    return check.under(replace(check.scenario, operation=operation))


def _with_own(check: FeasibilityCheck, service: int, key: str, value: Any) -> FeasibilityCheck:
    operation = check.scenario.operation
    own = [*operation.lines, operation.through]
    own[service] = replace(own[service], **{key: value})
    operation = replace(operation, lines=tuple(own[:2]), through=own[2])
    return check.under(replace(check.scenario, operation=operation))


def _with_turnbacks(
    check: FeasibilityCheck, side: int, position: int, trains: Any
) -> FeasibilityCheck:
    lines = list(check.scenario.pair.lines)
    stations = list(lines[side].stations)
    stations[position] = replace(stations[position], max_turnbacks=trains)
    lines[side] = replace(lines[side], stations=tuple(stations))
    return check.under(replace(check.scenario, network=LinePair(*lines)))


def runs_apart(scorer: PaperScorer, restriction: Restriction) -> bool:
    """Whether a plan without through trains is feasible, with the restriction's formations."""
    same_trains = Restriction(formations=restriction.formations)
    apart = PaperSpace(scorer.scenario, same_trains, through=False)
    return find_feasible(scorer, apart)[0] is not None


def no_feasible_plan(
    scorer: PaperScorer, space: PaperSpace, budget: WorkBudget | None = None
) -> RefusalError:
    """The error for a space without a feasible plan.

    Args:
        scorer: The demand and the limits.
        space: The plans with through trains that were looked at.
        budget: The work for the advice, where several errors share it.
    """

    def advise() -> str:
        advice = _advice(
            FeasibilityCheck([scorer], space.restriction), "a plan", budget or advice_budget()
        )
        if runs_apart(scorer, space.restriction):
            advice += "\nThe lines can run independently within the limits as they are."
            advice += f" {argument('extra', 0)} finds the best such plan."
        return advice

    return RefusalError(_verdict(scorer, space, "plan with through trains"), advise)


def require_feasible_day(
    scenario: Scenario,
    scorers: Sequence[PaperScorer],
    restriction: Restriction,
    same_formations: bool,
) -> None:
    """Refuse before any search if no one route suits all periods, whatever their formations.

    Args:
        scenario: The day.
        scorers: One for each of its periods.
        restriction: The formations and the route that are allowed.
        same_formations: Whether the search will keep train lengths, which the advice ignores.
    """
    check = day_check(scorers, restriction)
    if check.answer():
        return
    names = {scorer: period.name for scorer, period in zip(scorers, scenario.periods, strict=True)}
    needy = [scorer for scorer in scorers if not runs_apart(scorer, restriction)]
    space = PaperSpace(scenario, restriction)
    if hopeless := [scorer for scorer in needy if find_feasible(scorer, space)[0] is None]:
        verdict = (
            f"Nothing is feasible in {listing(names[scorer] for scorer in hopeless)}.\n"
            f"{_verdict(max(hopeless, key=_highest_load), space, 'plan')}"
        )
    else:
        singly = for_reader(command="weighted --period", python="Scenario.for_period")
        verdict = (
            f"{scenario.source}: each period has a feasible plan, but no allowed pair of "
            f"turn-backs suits them all. These need through trains: "
            f"{listing(names[scorer] for scorer in needy)}. Try them singly with {singly}."
        )
    goal = "a day whose formations may change" if same_formations else "the day"
    raise RefusalError(verdict, partial(_advice, check, goal, advice_budget()))


def day_check(scorers: Sequence[PaperScorer], restriction: Restriction) -> FeasibilityCheck:
    """Whether each period has a plan, without through trains or on one route for them all."""
    return FeasibilityCheck(
        sorted(scorers, key=_highest_load, reverse=True), restriction, or_apart=True
    )


def _highest_load(scorer: PaperScorer) -> float:
    return float(scorer.assignment.total_loads.max())


def _verdict(scorer: PaperScorer, space: PaperSpace, kind: str) -> str:
    verdict = f"{scorer.scenario.place}: no {kind} is feasible."
    overfull = overfull_section(scorer, space)
    return f"{verdict}\n{overfull}" if overfull else verdict


def _advice(check: FeasibilityCheck, goal: str, budget: WorkBudget) -> str:
    remedies = find_remedies(check, budget)
    lines = []
    if remedies.found:
        lines.append(f"Any one of these changes would make {goal} feasible:")
        lines += [f"  - {remedy}" for remedy in remedies.found]
    if remedies.unchecked:
        unchecked = listing(remedies.unchecked, _UNCHECKED_SHOWN)
        lines.append(f"These may or may not help, and would take long to check: {unchecked}.")
    return "\n".join(lines) or (
        "No change to a single limit is enough. Check that the demand is per hour "
        "(demand.hours), or relax several limits together."
    )
