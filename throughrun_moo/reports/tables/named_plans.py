"""The few plans of a front that get a name, and the questions that some of them answer."""

import math
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.reports.tables.rivals import runner_up
from throughrun_moo.reports.words import wording
from throughrun_moo.study.answers.result import Result

_LEAST_TITLES = {
    "time_h": "Quickest",
    "imbalance": "Most even load",
    "fleet_cars": "Fewest cars",
}
"""Where an objective's own name would not do."""
_MOST_ON_A_CURVE = 12
_MOST_NAMED = 5
_NOTICEABLY = 0.05
"""The share by which two plans must differ in some figure, for both to be named."""


class Question(NamedTuple):
    """Asks for the `least` of one objective, with others `capped` at the baseline's."""

    text: str
    title: str
    """Of the plan that answers it."""
    least: str
    capped: tuple[str, ...]


_QUESTIONS = (
    Question(
        "Least passenger time with no more trains and no more cars",
        "No more trains or cars",
        "time_h",
        ("fleet_trains", "fleet_cars"),
    ),
    Question(
        "Least passenger time with no more cars",
        "Quickest, no more cars",
        "time_h",
        ("fleet_cars",),
    ),
    Question(
        "Least passenger time with no more trains",
        "Quickest, no more trains",
        "time_h",
        ("fleet_trains",),
    ),
    Question(
        "Fewest cars with no more passenger time",
        "Fewer cars, as quick",
        "fleet_cars",
        ("time_h",),
    ),
    Question(
        "Fewest trains with no more passenger time",
        "Fewer trains, as quick",
        "fleet_trains",
        ("time_h",),
    ),
    Question(
        "Most even load with no more car-km", "Most even, no more car-km", "imbalance", ("car_km",)
    ),
)


def questions_for(searched: Sequence[Objective]) -> list[Question]:
    """Those that a front on some objectives can answer."""
    keys = {objective.key for objective in searched}
    return [one for one in _QUESTIONS if one.least in keys and keys.intersection(one.capped)]


def named_plans(result: Result) -> dict[str, Evaluation]:
    """About five plans of a front that differ noticeably, by their titles.

    The answer to the first question is named however near it is, since it needs no more fleet.
    """
    front = result.both_fronts
    questions = questions_for(result.objectives)
    candidates = {one.title: _answer(one, front, result.baseline) for one in questions}
    if runner := runner_up(result):
        _, plan = runner
        noun = wording.extras_noun(result.scenario)
        candidates[f"{'With' if plan.has_extras else 'No'} {noun}"] = plan
    for objective in result.objectives:
        candidates[_least_title(objective)] = _least(objective.key, front)

    keys = {"time_h", "fleet_trains", "fleet_cars", *(one.key for one in result.objectives)}
    named = {"Recommended": result.subject}
    for number, (title, candidate) in enumerate(candidates.items()):
        if candidate and len(named) < _MOST_NAMED:
            least = TOLERANCE if number == 0 else _NOTICEABLY
            if all(
                _differ(candidate, other, keys, least)
                for other in (result.baseline, *named.values())
            ):
                named[title] = candidate
    return named


def _answer(
    question: Question, plans: Sequence[Evaluation], today: Evaluation
) -> Evaluation | None:
    """None where no plan does better than today."""

    def is_within(plan: Evaluation, key: str) -> bool:
        return bool(getattr(plan, key) <= getattr(today, key) * (1 + TOLERANCE))

    keys = (question.least, *question.capped)
    return _least(
        question.least, [one for one in plans if all(is_within(one, key) for key in keys)]
    )


def _differ(plan: Evaluation, other: Evaluation, keys: Iterable[str], share: float) -> bool:
    pairs = ((getattr(plan, key), getattr(other, key)) for key in keys)
    return not all(math.isclose(one, another, rel_tol=share) for one, another in pairs)


def curve_plans(result: Result) -> list[tuple[str, Evaluation]]:
    """At most a dozen plans, spread evenly along `Result.curve`, each with a title or with none.

    They include both ends, and the recommended plan even where it lies off the curve.
    """
    curve = result.curve
    subject = result.subject
    places = np.linspace(0, len(curve) - 1, min(len(curve), _MOST_ON_A_CURVE)).round()
    chosen = [curve[int(place)] for place in places]
    first, second = result.objectives
    along = attrgetter(second.key, first.key)
    if subject not in chosen:
        if len(chosen) == _MOST_ON_A_CURVE:  # it takes the place of its nearest, but of no end
            distances = [abs(along(plan)[0] - along(subject)[0]) for plan in chosen[1:-1]]
            del chosen[1 + int(np.argmin(distances))]
        chosen = sorted([*chosen, subject], key=along)
    titles = {
        curve[-1]: _least_title(first),
        curve[0]: _least_title(second),
        subject: "Recommended",
    }
    return [(titles.get(plan, ""), plan) for plan in chosen]


def _least_title(objective: Objective) -> str:
    least = "Least" if objective.digits else "Fewest"
    return _LEAST_TITLES.get(objective.key, f"{least} {objective.short_name}")


def _least(key: str, plans: Sequence[Evaluation]) -> Evaluation | None:
    return min(plans, key=attrgetter(key, "score"), default=None)
