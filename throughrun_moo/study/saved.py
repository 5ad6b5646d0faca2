"""A saved result and its scenario, which may have moved or changed since."""

import math
import shlex
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from throughrun_moo.domain.errors import InputError, listing, located, options_for
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.inputs.results import SavedPlan, SavedResult
from throughrun_moo.inputs.scenario import load_scenario
from throughrun_moo.inputs.scenario.file import locate
from throughrun_moo.inputs.scenario.fingerprint import changed_files, matches
from throughrun_moo.models.model import model_for
from throughrun_moo.study.many_days import varied

_OF_SERVICES = ("car_km", "fleet_cars")
"""The figures that are the same on any demand."""
_OF_PASSENGERS = ("time_h", "max_load_factor", "imbalance")


def own_scenario(saved: SavedResult) -> str:
    """The path or the bundled name of the scenario that a result names.

    Its name may mean a file beside the result or one in the current folder, and the result also
    knows where it was. The first that is unchanged is taken, so the two may be moved together.
    """
    fingerprint = saved.fingerprint
    where_it_was = fingerprint.path if fingerprint else None
    places: dict[Path, str] = {}
    for place in filter(None, [str(saved.path.parent / saved.source), saved.source, where_it_was]):
        if file := _file_of(place):
            places.setdefault(file, place)
    if len(places) > 1:
        for file, place in places.items():
            if matches(fingerprint, file) if fingerprint else _gives_same_figures(saved, place):
                return place
    original = _file_of(where_it_was or saved.source) if fingerprint else None
    return places[original] if original else next(iter(places.values()), saved.source)


def is_own_scenario(saved: SavedResult, place: str) -> bool:
    """Whether a path or a bundled name is that of a result's scenario, or of a copy of it."""
    file = _file_of(place)
    if file is None:
        return False
    if saved.fingerprint and matches(saved.fingerprint, file):
        return True
    return file == _file_of(own_scenario(saved))


def as_it_was_run(saved: SavedResult, scenario: Scenario, given: Collection[str] = ()) -> Scenario:
    """A scenario under a result's weights and caps, with a warning if its files have changed.

    Args:
        saved: The result.
        scenario: Its own, or another that the user has named.
        given: Those of "weights" and the caps' keys that this run sets for itself.
    """
    caps = {key: value for key, value in saved.caps.items() if key not in given}
    taken = [f"{flag} {shlex.quote(str(value))}" for flag, value in options_for(caps)]
    with located(f"{saved.path}, caps: "):
        scenario = scenario.with_caps(caps)
    if "weights" not in given:
        if saved.least_cost and scenario.costs:
            scenario = scenario.scored_by_cost(True)
            taken.append("--least-cost")
        elif saved.weights and not saved.weights.matches(scenario.weights):
            scenario = replace(scenario, weights=saved.weights)
            taken.append(f"--weights {','.join(f'{weight:.3g}' for weight in saved.weights)}")
    notes = [f"These are taken from {saved.path}: {' '.join(taken)}."] if taken else []
    return replace(
        scenario,
        notes=(*scenario.notes, *notes),
        warnings=(*scenario.warnings, *_changed_file_warnings(saved, scenario)),
    )


def changed_figure_warnings(
    saved: SavedResult,
    plans: Sequence[SavedPlan],
    scenario: Scenario,
    evaluations: Sequence[Evaluation],
    *,
    is_same_demand: bool,
) -> tuple[str, ...]:
    """One warning if a saved plan has other figures now than it had, or else none.

    Args:
        saved: The result.
        plans: Some of its plans.
        scenario: The one that they are on now.
        evaluations: Of those plans, on that.
        is_same_demand: Whether the run asks for the demand that they were saved with.
    """
    is_alike = is_same_demand and scenario.model == saved.model and not saved.is_trial
    for plan, evaluation in zip(plans, evaluations, strict=True):
        is_own_period = scenario.period is None or scenario.period.name == plan.period
        keys = (*_OF_PASSENGERS, *_OF_SERVICES) if is_alike and is_own_period else _OF_SERVICES
        for key in keys:
            then = plan.record.get(key)
            now = getattr(evaluation, key)
            if isinstance(then, int | float) and not math.isclose(then, now, rel_tol=1e-6):
                return (
                    f"the saved plan has {key} {then:,.6g}, and on {scenario.source} it has "
                    f"{now:,.6g}. The scenario is not the one that it was found for.",
                )
    return ()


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


def _file_of(place: str) -> Path | None:
    with suppress(InputError):
        return locate(place).resolve()
    return None


def _gives_same_figures(saved: SavedResult, place: str) -> bool:
    """How a result without a fingerprint knows its scenario."""
    plan = saved.plans[0]
    across, values, hold, growth = saved.demand
    with suppress(InputError):
        scenario = load_scenario(place, model=saved.model, across=across, values=values)
        scenario = varied(scenario, hold=hold, growth=growth)
        if scenario.periods:
            scenario = scenario.for_period(plan.period)
        now = model_for(scenario).evaluator(scenario).evaluate(plan.plan)
        return not changed_figure_warnings(saved, [plan], scenario, [now], is_same_demand=True)
    return False


def _changed_file_warnings(saved: SavedResult, scenario: Scenario) -> list[str]:
    if not (saved.fingerprint and scenario.fingerprint):
        return []
    changed = changed_files(saved.fingerprint, scenario.fingerprint)
    if not changed:
        return []
    if _file_of(own_scenario(saved)) in [file.resolve() for file in scenario.files[1:]]:
        return [f"{saved.path} was saved for a scenario that {scenario.source} extends."]
    return [
        f"{scenario.source} is not as it was when {saved.path} was saved: {listing(changed)} "
        f"{'differs' if len(changed) == 1 else 'differ'}. These figures are for the files as they "
        "are now, on which a new search may find a better plan."
    ]
