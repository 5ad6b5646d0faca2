"""The run of `improve`: a search for each number of changes, and then any timetables."""

from typing import TYPE_CHECKING

from throughrun_moo.domain.checks import MAX_CHANGES, check_number, require_flag
from throughrun_moo.domain.errors import Problems, argument
from throughrun_moo.domain.progress import Progress, part_of
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.improver import Fleet, Improver, RankedPlan
from throughrun_moo.models.model import improver_for, model_for
from throughrun_moo.scoring.evaluator import Evaluator, require_trips
from throughrun_moo.search.settings import Evolution, SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.improvement import FleetCap, Improvement, Rung, recommended_of

if TYPE_CHECKING:
    from throughrun_moo.study.searching.timetabled_changes import ChangeTrials

_SEARCH_SHARE = 0.4  # of the time and of the progress, where timetables are tried afterwards


def climb_settings(
    changes: int,
    seed: int,
    evaluations: int | None,
    timetabled: bool,
    time_limit: float | None,
    progress: Progress | None,
) -> SearchSettings:
    """The checked settings of a `Climb`. The arguments are those of `improve`."""
    problems = Problems()
    check_number(problems, argument("changes"), changes, 1, MAX_CHANGES, whole=True)
    problems.raise_any()
    require_flag("timetabled", timetabled)
    settings = SearchSettings(
        seed=seed,
        evolution=Evolution(evaluations=evaluations),
        timetabled=timetabled,
        time_limit=time_limit,
        progress=progress,
    )
    settings.require_sound()
    return settings


class Climb:
    """One run, in the network model.

    Args:
        scenario: Of one demand.
        changes: The most in a plan.
        settings: From `climb_settings`.
    """

    best: RankedPlan
    """The top rung, once there is an `answer`."""

    def __init__(self, scenario: Scenario, changes: int, settings: SearchSettings) -> None:
        if scenario.periods:
            scenario = scenario.for_period(None)  # its error lists them
        scenario = scenario.in_network_model()
        self._clock = StopRule(settings.time_limit)
        self._changes = changes = int(changes)
        self._settings = settings
        self._rules: list[StopRule] = []
        self._given = [getattr(scenario.operation, key) for key in Fleet._fields]
        self.evaluator: Evaluator = model_for(scenario).evaluator(scenario)
        baseline = self.evaluator.baseline()
        require_trips(scenario, baseline.time_h)
        self.caps = self._caps_or(baseline.fleet_trains, baseline.fleet_cars)
        self.trials: ChangeTrials | None = None
        if settings.timetabled:
            self._count_real_fleet()
        seconds = self._clock.seconds_for_routes
        self.improver: Improver = improver_for(self.evaluator, changes, self.caps, seconds)
        self._clock.end_preparing()

    def answer(self) -> Improvement:
        """Run the searches."""
        improver = self.improver
        scenario = self.evaluator.scenario
        proofs = self._search()
        today = self.evaluator.baseline()
        baseline = Rung.of(
            today,
            today,
            most_changes=0,
            saved_h=0.0,
            proven=improver.baseline_may_stay,
            overload_h=improver.baseline_overload_h,
            timetabled=self.trials and self.trials.today,
        )
        found = self._rungs(baseline, proofs)
        rungs = tuple(rung for rung in found if rung.most_changes)
        if not rungs:
            raise (
                self.trials.refusal() if self.trials and self._has_plans() else improver.refusal()
            )
        self.best = found[rungs[-1]]
        advised = recommended_of(list(found), baseline, scenario.least_cost)
        binding = improver.binding_caps(found[advised])
        caps = zip(Fleet._fields, self.caps, self._given, strict=True)
        timed_out = not improver.has_every_route or any(one.timed_out for one in self._rules)
        is_interrupted = any(rule.is_interrupted for rule in self._rules)
        return Improvement(
            kind="improve",
            scenario=scenario,
            evaluator=self.evaluator,
            method="exact" if all(proofs) else "ga",
            plans=rungs,
            baseline=baseline,
            advised=advised,
            fleet_caps=tuple(
                FleetCap(key, cap, bool(own), key in binding) for key, cap, own in caps
            ),
            best_independent=None,
            independent_proven=False,
            references=(),
            express_rivals=self._without_expresses(advised, baseline),
            evaluations=improver.evaluations,
            seed=self._settings.seed,
            interrupted=timed_out or is_interrupted,
            timed_out=timed_out and not is_interrupted,
        )

    def _caps_or(self, trains: int, cars: int) -> Fleet:
        given_trains, given_cars = self._given
        return Fleet(given_trains or trains, given_cars or cars)

    def _count_real_fleet(self) -> None:
        """The scenario takes the caps, so that a timetable of its plan aims at them again."""
        from throughrun_moo.study.searching import timetabled_changes  # it loads numba

        today = timetabled_changes.real_figures_today(self.evaluator)
        trains, cars = self.caps
        self.caps = self._caps_or(max(today.fleet_trains, trains), max(today.fleet_cars, cars))
        scenario = self.evaluator.scenario.with_caps(self.caps._asdict())
        self.evaluator = model_for(scenario).evaluator(scenario)
        self.trials = timetabled_changes.ChangeTrials(self.evaluator, today)

    def _search(self) -> list[bool]:
        """For each number of changes, whether its best plan is proven."""
        share = _SEARCH_SHARE if self.trials else 1
        clock = self._clock.share(share)
        proofs = [False] * self._changes
        for number in range(self._changes):
            left = self._changes - number
            part = number / self._changes * share, (number + 1) / self._changes * share
            rule = self._next_rule(clock.seconds_left / min(left, 2), *part)
            proofs[number] = self.improver.search(number + 1, self._settings, rule)
            if rule.is_interrupted:
                break
        return proofs

    def _rungs(self, baseline: Rung, proofs: list[bool]) -> dict[Rung, RankedPlan]:
        """In rising order. The baseline is the first, if it may stay."""
        rungs = {}
        below = None
        for most in range(self._changes + 1):
            best = next(iter(self.improver.leading(1, {"changes": most})), None)
            below = self._timetabled(most, below) if self.trials else best
            if below is None or best is None:
                continue
            rung = baseline
            if most:
                is_proven = proofs[most - 1] and below.number == best.number
                rung = self._rung(below, baseline, most, is_proven)
            rungs[rung] = below
        return rungs

    def _rung(self, found: RankedPlan, baseline: Rung, most: int, is_proven: bool) -> Rung:
        return Rung.of(
            found.plan,
            baseline,
            most_changes=most,
            saved_h=self.evaluator.saved_h(found.plan),
            proven=is_proven,
            overload_h=found.overload_h,
            timetabled=self.trials and self.trials.figures_of(found),
        )

    def _without_expresses(self, advised: Rung, baseline: Rung) -> list[Rung]:
        """The rival of a rung that brings in an express, unless it would need a timetable."""
        if self.trials or not any(change.is_of_stops for change in advised.changes):
            return []
        found = self.improver.without_expresses(advised.most_changes)
        return [self._rung(found, baseline, advised.most_changes, is_proven=False)] if found else []

    def _timetabled(self, most: int, below: RankedPlan | None) -> RankedPlan | None:
        """The best plan of at most so many changes that passes, and no worse than that `below`."""
        assert self.trials is not None
        if most and any(rule.is_interrupted for rule in self._rules):
            return below
        start, end = (
            _SEARCH_SHARE + (1 - _SEARCH_SHARE) * max(done, 0) / self._changes
            for done in (most - 1, most)
        )
        rule = self._next_rule(self._clock.seconds_left / (self._changes - most + 1), start, end)
        return self.trials.best(self.improver, most, below, rule)

    def _has_plans(self) -> bool:
        return bool(self.improver.leading(1, {}))

    def _next_rule(self, seconds: float, start: float, end: float) -> StopRule:
        """For the next part of the work, which fills the progress from `start` to `end`."""
        self._rules.append(StopRule(seconds, part_of(self._settings.progress, start, end)))
        self._rules[-1].report(0)
        return self._rules[-1]
