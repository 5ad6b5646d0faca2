"""Which few changes to today's service help most?"""

from dataclasses import replace
from typing import TYPE_CHECKING

from throughrun_moo.domain.checks import MAX_CHANGES, check_number, require_flag
from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.errors import Problems, argument
from throughrun_moo.domain.progress import Progress, part_of
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.models.improver import Fleet, Improver, RankedPlan
from throughrun_moo.models.model import improver_for, model_for
from throughrun_moo.scoring.evaluator import Evaluator, require_trips
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.improvement import FleetCap, Improvement, Rung, recommended_of
from throughrun_moo.study.many_days import varied

if TYPE_CHECKING:
    from throughrun_moo.study.searching.timetabled_changes import ChangeTrials

_SEARCH_SHARE = 0.4  # of the time and of the progress, where timetables are tried afterwards


def improve(
    scenario: Scenario,
    changes: int = 3,
    *,
    seed: int = DEFAULT_SEED,
    evaluations: int | None = None,
    least_cost: bool = False,
    timetabled: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
) -> Improvement:
    """The best plan for each number of changes to the baseline. Ctrl-C returns those so far.

    Plans rank by their overload, and then by `journey_h`. They use no more trains and no more cars
    than the baseline, unless the scenario's operation has a cap of its own.

    Args:
        scenario: Of one demand. It is searched in the network model, and its weights play no part.
        changes: The most services to change, withdraw or add.
        seed: The same one repeats a run exactly.
        evaluations: The most plans to score for each number of changes that is not proven.
        least_cost: Whether to minimise the operating cost plus the value of passenger time, at the
            scenario's `costs`, in place of `journey_h`.
        timetabled: Whether to count the trains and cars of real timetables, the baseline's too. No
            train may then be over the load limit, or over the baseline's fullest if that is more.
        time_limit: The seconds after which the search returns the best so far.
        progress: Hears the share of the search that is done.
        across: As for `solve_weighted`, like the three that follow. The overload is then the mean
            of the values' own.
        values: Narrows those of the column.
        hold: The share of the values on which an overload counts.
        growth: The share by which all demand grows.

    Raises:
        InputError: If the scenario or an argument cannot be used.
        NoFeasiblePlanError: If so few changes cannot keep the caps or the rules. It gives the least
            that would do.
    """
    require_scenario(scenario)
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
    scenario = varied(scenario.scored_by_cost(least_cost), across, values, hold, growth)
    return _Climb(_on_network(scenario), int(changes), settings).answer()


def _on_network(scenario: Scenario) -> Scenario:
    """Of one demand, and in the network model."""
    if scenario.periods:
        scenario = scenario.for_period(None)  # its error lists them
    if scenario.model == "network":
        return scenario
    flags = scenario.load_options
    options = dict(zip(flags[::2], flags[1::2], strict=True)) | {"--model": "network"}
    return replace(scenario, model="network", load_options=sum(options.items(), ()))


class _Climb:
    """One run: a search for each number of changes, and then any timetables."""

    def __init__(self, scenario: Scenario, changes: int, settings: SearchSettings) -> None:
        self._clock = StopRule(settings.time_limit)
        self._changes = changes
        self._settings = settings
        self._rules: list[StopRule] = []
        self._given = [getattr(scenario.operation, key) for key in Fleet._fields]
        self._evaluator: Evaluator = model_for(scenario).evaluator(scenario)
        baseline = self._evaluator.baseline()
        require_trips(scenario, baseline.time_h)
        self._caps = self._caps_or(baseline.fleet_trains, baseline.fleet_cars)
        self._trials: ChangeTrials | None = None
        if settings.timetabled:
            self._count_real_fleet()
        seconds = self._clock.seconds_for_routes
        self._improver: Improver = improver_for(self._evaluator, changes, self._caps, seconds)
        self._clock.end_preparing()

    def answer(self) -> Improvement:
        """Run the searches."""
        improver = self._improver
        scenario = self._evaluator.scenario
        proofs = self._search()
        today = self._evaluator.baseline()
        baseline = Rung.of(
            today,
            today,
            most_changes=0,
            proven=improver.baseline_may_stay,
            overload_h=improver.baseline_overload_h,
            timetabled=self._trials and self._trials.today,
        )
        found = self._rungs(baseline, proofs)
        rungs = tuple(rung for rung in found if rung.most_changes)
        if not rungs:
            raise (
                self._trials.refusal() if self._trials and self._has_plans() else improver.refusal()
            )
        advised = recommended_of(list(found), baseline, scenario.least_cost)
        binding = improver.binding_caps(found[advised])
        caps = zip(Fleet._fields, self._caps, self._given, strict=True)
        timed_out = not improver.has_every_route or any(one.timed_out for one in self._rules)
        is_interrupted = any(rule.is_interrupted for rule in self._rules)
        return Improvement(
            kind="improve",
            scenario=scenario,
            evaluator=self._evaluator,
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

        today = timetabled_changes.real_figures_today(self._evaluator)
        trains, cars = self._caps
        self._caps = self._caps_or(max(today.fleet_trains, trains), max(today.fleet_cars, cars))
        scenario = self._evaluator.scenario.with_caps(self._caps._asdict())
        self._evaluator = model_for(scenario).evaluator(scenario)
        self._trials = timetabled_changes.ChangeTrials(self._evaluator, today)

    def _search(self) -> list[bool]:
        """For each number of changes, whether its best plan is proven."""
        share = _SEARCH_SHARE if self._trials else 1
        clock = self._clock.share(share)
        proofs = [False] * self._changes
        for number in range(self._changes):
            left = self._changes - number
            part = number / self._changes * share, (number + 1) / self._changes * share
            rule = self._next_rule(clock.seconds_left / min(left, 2), *part)
            proofs[number] = self._improver.search(number + 1, self._settings, rule)
            if rule.is_interrupted:
                break
        return proofs

    def _rungs(self, baseline: Rung, proofs: list[bool]) -> dict[Rung, RankedPlan]:
        """In rising order. The baseline is the first, if it may stay."""
        rungs = {}
        below = None
        for most in range(self._changes + 1):
            best = next(iter(self._improver.leading(1, {"changes": most})), None)
            below = self._timetabled(most, below) if self._trials else best
            if below is None or best is None:
                continue
            rung = baseline
            if most:
                rung = Rung.of(
                    below.plan,
                    baseline,
                    most_changes=most,
                    proven=proofs[most - 1] and below.number == best.number,
                    overload_h=below.overload_h,
                    timetabled=self._trials and self._trials.figures_of(below),
                )
            rungs[rung] = below
        return rungs

    def _timetabled(self, most: int, below: RankedPlan | None) -> RankedPlan | None:
        """The best plan of at most so many changes that passes, and no worse than that `below`."""
        assert self._trials is not None
        if most and any(rule.is_interrupted for rule in self._rules):
            return below
        start, end = (
            _SEARCH_SHARE + (1 - _SEARCH_SHARE) * max(done, 0) / self._changes
            for done in (most - 1, most)
        )
        rule = self._next_rule(self._clock.seconds_left / (self._changes - most + 1), start, end)
        return self._trials.best(self._improver, most, below, rule)

    def _has_plans(self) -> bool:
        return bool(self._improver.leading(1, {}))

    def _next_rule(self, seconds: float, start: float, end: float) -> StopRule:
        """For the next part of the work, which fills the progress from `start` to `end`."""
        self._rules.append(StopRule(seconds, part_of(self._settings.progress, start, end)))
        self._rules[-1].report(0)
        return self._rules[-1]
