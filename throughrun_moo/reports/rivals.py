"""The plans that are worth showing beside a result's best."""

from collections.abc import Sequence

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Reference
from throughrun_moo.reports.wording import extras_word

_LEAST_TITLES = {
    "time_h": "Least time",
    "imbalance": "Most even load",
    "car_km": "Least car-km",
    "fleet_cars": "Fewest cars",
}


def matching_reference(result: Result) -> tuple[Reference, Evaluation] | None:
    """The first reference that was chosen under this run's weights, and its evaluation."""
    scenario = result.scenario
    for reference, again in zip(scenario.references, result.references, strict=True):
        if reference.weights and reference.weights.matches(scenario.weights):
            return reference, again
    return None


def notable_plans(result: Result) -> dict[str, Evaluation]:
    """A front's best and extreme plans after their rivals, by titles that fit a narrow column."""
    front = result.plans
    no_more_cars = [plan for plan in front if plan.fleet_cars <= result.baseline.fleet_cars]
    notable = {
        "Baseline": result.baseline,
        f"Best, no {extras_word(result.scenario)}": result.best_independent,
        "Best score": result.best,
        **{_LEAST_TITLES[key]: _least(key, front) for key in OBJECTIVE_KEYS},
        "Least time, no\nmore cars": _least("time_h", no_more_cars),
    }
    return {title: plan for title, plan in notable.items() if plan}


def _least(key: str, plans: Sequence[Evaluation]) -> Evaluation | None:
    return min(plans, key=lambda plan: getattr(plan, key), default=None)
