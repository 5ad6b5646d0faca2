"""The plans that are worth showing beside a result's best, with one name for each route."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from throughrun_moo.domain.names import unused_name
from throughrun_moo.domain.objectives import OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.scenario import Reference
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.words import wording
from throughrun_moo.study.answers.result import Result

_LEAST_TITLES = {"imbalance": "Most even load", "fleet_cars": "Fewest cars"}
"""Where an objective's own name would not do."""
_MOST_ON_A_CURVE = 12


def matching_reference(result: Result) -> tuple[Reference, Evaluation] | None:
    """The first reference that was chosen under this run's weights, and its evaluation."""
    scenario = result.scenario
    if scenario.least_cost:
        return None
    for reference, again in zip(scenario.references, result.references, strict=True):
        if reference.weights and reference.weights.matches(scenario.weights):
            return reference, again
    return None


def runner_up(result: Result) -> tuple[str, Evaluation] | None:
    """The best plan of the kind that is not recommended, under a title for a column."""
    extras = wording.extras_word(result.scenario)
    if result.subject is not result.best and result.best.has_extras:
        return f"Best with\n{extras}", result.best
    own = result.best_independent
    if own is None or (result.kind != "evaluate" and not result.subject.has_extras):
        return None
    return f"Best, no\n{extras}", own


def notable_plans(result: Result) -> dict[str, Evaluation]:
    """A front's best and extreme plans after their rivals, by titles that fit a narrow column."""
    front = result.both_fronts
    notable: dict[str, Evaluation | None] = {
        wording.baseline_name(result.scenario).capitalize(): result.baseline,
        "Recommended": result.subject,
    }
    if runner := runner_up(result):
        title, plan = runner
        notable[title.replace("\n", " ")] = plan
    for objective in result.objectives:
        notable[_least_title(objective)] = _least(objective.key, front)
    if pair := _gain_and_stock(result.objectives):
        gain, stock = pair
        today = getattr(result.baseline, stock.key)
        within = [plan for plan in front if getattr(plan, stock.key) <= today]
        own_within = [plan for plan in within if not plan.has_extras]
        title = f"{_least_title(gain)}, no\nmore {stock.unit or stock.short_name}"
        notable[title] = _least(gain.key, within)
        title = f"The same, no\n{wording.extras_word(result.scenario)}"
        notable[title] = _least(gain.key, own_within)
    return {title: plan for title, plan in notable.items() if plan}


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
    titled = {
        "Recommended": subject,
        _least_title(second): curve[0],
        _least_title(first): curve[-1],
    }
    return [
        ("\n".join(title for title, own in titled.items() if own == plan), plan) for plan in chosen
    ]


def _least_title(objective: Objective) -> str:
    least = "Least" if objective.digits else "Fewest"
    return _LEAST_TITLES.get(objective.key, f"{least} {objective.short_name}")


def _gain_and_stock(searched: Sequence[Objective]) -> tuple[Objective, Objective] | None:
    """The passengers' first objective, and the first that counts what the operator must own."""
    in_order = [objective for objective in OBJECTIVES if objective in searched]
    gains = [objective for objective in in_order if not objective.is_cost]
    stocks = [objective for objective in in_order if objective.over_day == "max"]
    return (gains[0], stocks[0]) if gains and stocks else None


def _least(key: str, plans: Sequence[Evaluation]) -> Evaluation | None:
    return min(plans, key=lambda plan: getattr(plan, key), default=None)


def routes_in(result: Result) -> list[Route]:
    """Each route once: those of a result's plans, and then of those that it is compared with."""
    better = (result.proof.optimum, result.proof.better_move, _model_best(result))
    for_mean = result.holding.for_mean if result.holding else None
    others = (*better, for_mean, result.baseline, result.best_independent, *result.references)
    plans = [*result.plans, *filter(None, others), *result.independent_plans]
    return list(dict.fromkeys(route for plan in plans for route in plan.routes))


def _model_best(result: Result) -> Evaluation | None:
    return result.timetabled.model_best if result.timetabled else None


def with_distinct_names(result: Result) -> Result:
    """A result in which no two routes share a name.

    A given plan may use a name that the baseline or a reference has for another route. The plan
    keeps it, and the other becomes `NAME (2)`.
    """
    renamed = renamer(routes_in(result))
    baseline = renamed(result.baseline)
    references = tuple(map(renamed, result.references))
    if (baseline, references) == (result.baseline, result.references):
        return result
    return replace(result, baseline=baseline, references=references, tried_across=result.across)


def renamer(routes: Sequence[Route]) -> Callable[[Evaluation], Evaluation]:
    """Renames each service whose name an earlier one of `routes` has, on other track."""
    taken = {route.name for route in routes}
    first_tracks: dict[str, frozenset[int]] = {}
    new_names: dict[tuple[str, frozenset[int]], str] = {}
    for route in routes:
        key = route.name, route.track
        is_first = first_tracks.setdefault(route.name, route.track) == route.track
        if not is_first and key not in new_names:
            new_names[key] = unused_name(route.name, taken)
            taken.add(new_names[key])

    def renamed(evaluation: Evaluation) -> Evaluation:
        keys = ((route.name, route.track) for route in evaluation.routes)
        names = {key[0]: new_names[key] for key in keys if key in new_names}
        return _renamed(evaluation, names) if names else evaluation

    return renamed


def _renamed(evaluation: Evaluation, names: dict[str, str]) -> Evaluation:
    """Services and records take their names from the routes. `plan` stays as it was given."""
    routes = [replace(one, name=names.get(one.name, one.name)) for one in evaluation.routes]
    violations = [_renamed_violation(one, names) for one in evaluation.violations]
    return replace(evaluation, routes=tuple(routes), violations=tuple(violations))


def _renamed_violation(violation: Violation, names: dict[str, str]) -> Violation:
    old = violation.service_name
    if old is None or old not in names:
        return violation
    message = violation.message.replace(old, names[old], 1)  # it opens with its service
    return replace(violation, service=names[old], service_name=names[old], message=message)
