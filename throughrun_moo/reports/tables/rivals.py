"""The plans that are worth showing beside a result's best, with one name for each route."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from throughrun_moo.domain.names import unused_name
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.scenario import Reference
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.words import wording
from throughrun_moo.study.answers.result import Result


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
