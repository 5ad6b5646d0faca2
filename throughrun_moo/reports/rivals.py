"""The plans that are worth showing beside a result's best."""

from collections.abc import Sequence

from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Reference
from throughrun_moo.reports import wording
from throughrun_moo.study.result import Result

_LEAST_TITLES = {
    "time_h": "Least time",
    "imbalance": "Most even load",
    "car_km": "Least car-km",
    "fleet_cars": "Fewest cars",
}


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
    no_more_cars = [plan for plan in front if plan.fleet_cars <= result.baseline.fleet_cars]
    own_with_no_more = [plan for plan in no_more_cars if not plan.has_extras]
    runner = runner_up(result)
    notable = {
        wording.baseline_name(result.scenario).capitalize(): result.baseline,
        "Recommended": result.subject,
        **({runner[0].replace("\n", " "): runner[1]} if runner else {}),
        **{_LEAST_TITLES[key]: _least(key, front) for key in OBJECTIVE_KEYS},
        "Least time, no\nmore cars": _least("time_h", no_more_cars),
        f"The same, no\n{wording.extras_word(result.scenario)}": _least("time_h", own_with_no_more),
    }
    return {title: plan for title, plan in notable.items() if plan}


def _least(key: str, plans: Sequence[Evaluation]) -> Evaluation | None:
    return min(plans, key=lambda plan: getattr(plan, key), default=None)
