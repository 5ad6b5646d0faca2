"""The best plan whose timetable keeps the load limit on every train, and the caps in real cars."""

from dataclasses import replace

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.result import Proof, Result, Timetabled
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Progress
from throughrun_moo.solvers.deadline import Deadline
from throughrun_moo.solvers.trials import Search, Trials
from throughrun_moo.timetable.screening import Trial


def best_timetabled(
    scenario: Scenario, search: Search, progress: Progress | None, deadline: Deadline
) -> Result:
    """A result whose plan has passed, as has its best plan without extra services.

    The arguments are those of `Trials`. With `progress`, Ctrl-C returns the best so far.

    Raises:
        NoFeasiblePlanError: If no plan passes.
    """
    trials = Trials(scenario, search, progress, deadline)
    is_interrupted = False
    try:
        trials.run()
    except KeyboardInterrupt:
        if progress is None or not trials.passed:
            raise
        is_interrupted = True
    if not trials.passed:
        raise NoFeasiblePlanError(_refusal(scenario, trials))

    first = trials.first
    passed = sorted(trials.passed, key=lambda one: (one.plan.score, one.plan.has_extras))
    best = passed[0].plan
    own = next((one.plan for one in passed if not one.plan.has_extras), None)
    own_before = first.best_independent
    is_own_unbeaten = own_before is None or (own is not None and not own_before.beats(own))
    is_proven = first.proof.optimum is not None and not trials.model_best.beats(best)
    timed_out = first.timed_out or trials.ran_out_of_time
    return replace(
        first,
        plans=(best,),
        best_independent=own,
        independent_proven=first.independent_proven and is_own_unbeaten,
        best_route=trials.evaluator.second_opinion(best),
        proof=Proof(proven=True, optimum=best, gap=0.0) if is_proven else Proof(),
        evaluations=trials.evaluations,
        history=(),
        last_improved=None,
        interrupted=is_interrupted or timed_out,
        timed_out=timed_out,
        timetabled=_account(trials, passed[0]),
    )


def _account(trials: Trials, best: Trial) -> Timetabled:
    pattern = best.builder.pattern(best.builder.courses, None)
    return Timetabled(
        model_best=trials.model_best,
        model_best_proven=trials.first.proof.optimum is not None,
        plans_tried=len(trials.excesses),
        max_train_load_factor=pattern.fullest.max_load_factor,
        fleet_cars=pattern.fleet_cars,
        fleet_trains=pattern.fleet_trains,
        wait_h=pattern.wait_h,
        standing_h=pattern.standing_h,
    )


def _refusal(scenario: Scenario, trials: Trials) -> str:
    limit = scenario.operation.train_load_limit
    when = " in time" * trials.ran_out_of_time
    sentences = [
        f"{scenario.place}: no plan whose timetable keeps the limits was found{when}, though one "
        f"may exist. Plans tried: {len(trials.excesses):,}."
    ]
    if trials.ran_out_of_time:
        return f"{sentences[0]} Raise --time-limit."
    nearest = min(filter(None, trials.excesses.values()), key=sum, default=None)
    if nearest is None:
        sentences.append("None had a timetable at all. Run timetable to see what stops the best.")
    if nearest and nearest.load:
        sentences.append(
            f"The nearest has a train {limit * (1 + nearest.load):.1%} full, where the limit is "
            f"{limit:.1%}. Raise operation.max_train_load_factor."
        )
    if nearest and nearest.fleet:
        sentences.append(
            f"The nearest needs a fleet {nearest.fleet:.1%} above its cap. Raise "
            "operation.max_fleet_cars or max_trains."
        )
    return " ".join(sentences)
