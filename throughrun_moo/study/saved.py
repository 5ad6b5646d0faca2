"""The plans of a saved result, on a scenario that may have changed since."""

import math
from collections.abc import Sequence
from dataclasses import replace

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.inputs.results import SavedPlan, SavedResult

_COMPARED = ("time_h", "car_km", "fleet_cars")


def in_common(saved: SavedResult, scenario: Scenario) -> tuple[SavedResult, Scenario]:
    """Both with only the periods that both have, if any. Other dates may have other hours."""
    by_name = {one.period: one for one in saved.plans}
    periods = tuple(period for period in scenario.periods if period.name in by_name)
    others = set(by_name) ^ {period.name for period in scenario.periods}
    if not (periods and others):
        return saved, scenario
    warning = (
        f"only one of {saved.path} and the demand has the period(s) "
        f"{listing(sorted(map(str, others)))}, so those are left out."
    )
    return (
        replace(saved, plans=[by_name[period.name] for period in periods]),
        replace(scenario, periods=periods, warnings=(*scenario.warnings, warning)),
    )


def plans_by_period(saved: SavedResult, scenario: Scenario) -> dict[str, SavedPlan]:
    """The plans of a saved day, in the order of the scenario's periods. Those must be the same."""
    by_name = {one.period: one for one in saved.plans}
    names = [period.name for period in scenario.periods]
    if set(by_name) != set(names):
        raise InputError(
            f"{saved.path} plans the periods {listing(by_name)}, and {scenario.source} has "
            f"{listing(names)}. Give the scenario that it came from, or run `day` again."
        )
    return {name: by_name[name] for name in names}


def changed_figure_warnings(
    plans: Sequence[object], evaluations: Sequence[Evaluation], source: str
) -> list[str]:
    """One warning if a saved plan has other figures now than it had, or else none.

    Args:
        plans: In any form. Only a `SavedPlan` is compared.
        evaluations: Of the same plans, now.
        source: The scenario on which those were made.
    """
    for plan, evaluation in zip(plans, evaluations, strict=True):
        if not isinstance(plan, SavedPlan):
            continue
        for key in _COMPARED:
            then = plan.record.get(key)
            now = getattr(evaluation, key)
            if isinstance(then, int | float) and not math.isclose(then, now, rel_tol=1e-6):
                return [
                    f"the saved plan has {key} {then:,.6g}, and on {source} it has {now:,.6g}. "
                    "The scenario is not the one that it was found for."
                ]
    return []
