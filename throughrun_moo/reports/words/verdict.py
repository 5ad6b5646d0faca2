"""What to run and what it gains, in the two or three sentences that open every result.

`html/assets/verdict.js` says the same of whichever plan is selected on a page.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from throughrun_moo.domain.errors import option_for, plural
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Sentence
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import money_measures
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.answers.result import Result, Timetabled

_SLIGHT_GAIN = 0.01  # of the score
_OWN_CHANGES = "the lines' own frequencies and train lengths"
_OWN_FREQUENCIES = ("frequency_a", "frequency_b")


class _Figures(Protocol):
    """Those of a plan for an hour, or for a day."""

    @property
    def time_h(self) -> float: ...
    @property
    def fleet_trains(self) -> int: ...
    @property
    def fleet_cars(self) -> int: ...
    @property
    def score(self) -> float: ...


@dataclass(frozen=True, kw_only=True)
class _Comparison:
    """A plan, against the baseline and against the best plan of own services only."""

    scenario: Scenario
    trips: float
    """In the time that the figures cover."""
    plan: _Figures
    baseline: _Figures
    own: _Figures | None
    own_is_proven: bool
    noun: str
    """What to call the extra services."""
    why_no_own: str
    """Where `own` may be None for another reason than the scenario's limits; or nothing."""
    is_cut_short: bool

    def effect(self) -> str:
        """What the plan changes on the baseline."""
        plan = self.plan
        base = self.baseline
        trains = f"{plural(plan.fleet_trains, 'train')} in service"
        cars = plural(plan.fleet_cars, "car")
        name = wording.baseline_name(self.scenario)
        if _is_same(plan, base):
            return f"That changes nothing on the {name}, with its {trains} and {cars}."
        return (
            f"Against the {name} it {_saves(self._saved(plan), 's')} a trip, with {trains} "
            f"({_more(plan.fleet_trains - base.fleet_trains)}) and {cars} "
            f"({_more(plan.fleet_cars - base.fleet_cars)})."
        )

    def split(self, is_feasible: bool = True) -> str:
        """For a plan with extra services: what is theirs of its gain."""
        own = self.own
        if own is None:
            return self._no_own_plan()
        trains = _more(self.plan.fleet_trains - own.fleet_trains, "train")
        cars = _more(self.plan.fleet_cars - own.fleet_cars, "car")
        minutes = _saves(self._saved(self.plan) - self._saved(own))
        sentence = f"{self._own_effect(own)}; compared with that, the {self.noun} {minutes}"
        sentence += f", with {trains} and {cars}"
        if not is_feasible:
            return f"{sentence}."
        gain = 1 - self.plan.score / own.score
        if gain <= TOLERANCE:
            return f"{sentence}, and do not pay {self._terms} ({self._margin(self.plan, own)})."
        if gain < _SLIGHT_GAIN:
            return f"{sentence}, but gain under 1% {self._terms} ({self._margin(self.plan, own)})."
        return f"{sentence}, and {self._margin(self.plan, own)} {self._terms}."

    def why_no_extras(self, rival: _Figures | None, is_proven: bool) -> str:
        """For a recommended plan without extra services. `rival` is the best that has some."""
        is_unchanged = _is_same(self.plan, self.baseline)
        so = "" if is_unchanged else f", so the change is all in {_OWN_CHANGES}"
        if not self.scenario.extra_allowed.most:
            return f"No extra service is allowed{so}."
        if self.is_cut_short and not is_proven:
            return f"The search was cut short before it found {self.noun} that pay{so}."
        found = "" if is_proven else " that were found"
        margin = f" (at best they {self._margin(rival, self.plan)})" if rival else ""
        return f"{self.noun.capitalize()}{found} do not pay {self._terms}{margin}{so}."

    def against_own(self, is_feasible: bool) -> str:
        """For a given plan without extra services: whether a better one of its kind is known."""
        own = self.own
        if own is None:
            return self._no_own_plan()
        if not is_feasible:
            return f"{self._own_effect(own)}."
        if own.score * (1 + TOLERANCE) < self.plan.score:
            return f"{self._own_effect(own)}, and {self._margin(own, self.plan)} {self._terms}."
        found = "" if self.own_is_proven else " that was found"
        return f"No other plan without {self.noun}{found} does better {self._terms}."

    @property
    def _terms(self) -> str:
        return "at these prices" if self.scenario.least_cost else "at these weights"

    def _margin(self, one: _Figures, other: _Figures) -> str:
        """Such as `score 2.5% better`."""
        share = one.score / other.score - 1
        if abs(share) <= TOLERANCE:
            return f"{'cost' if self.scenario.least_cost else 'score'} the same"
        size = f"{abs(share):.2%}" if abs(share) < _SLIGHT_GAIN else f"{abs(share):.1%}"
        if size == "0.00%":
            size = "under 0.01%"
        if self.scenario.least_cost:
            return f"cost {size} {'less' if share < 0 else 'more'} in all"
        return f"score {size} {'better' if share < 0 else 'worse'}"

    def _own_effect(self, own: _Figures) -> str:
        best = "best" if self.own_is_proven else "best-found"
        opening = f"The lines' own services alone, at their {best} frequencies and train lengths,"
        if _is_same(own, self.baseline):
            return f"{opening} would stay as they are"
        fleet = f"{plural(own.fleet_trains, 'train')} and {plural(own.fleet_cars, 'car')}"
        return f"{opening} would {_saves(self._saved(own))} with {fleet}"

    def _no_own_plan(self) -> str:
        if self.why_no_own:
            return self.why_no_own
        if self.own_is_proven:
            return f"No plan without {self.noun} is feasible."
        return f"No feasible plan without {self.noun} was found, though one may exist."

    def _saved(self, plan: _Figures) -> int:
        """Hundredths of a minute on the mean trip. They are rounded first, so that parts add up."""
        return math.floor(6000 * (self.baseline.time_h - plan.time_h) / self.trips + 0.5)


def verdict(result: Result) -> list[str]:
    """The plan as an instruction, its effect, and the part that extra services have in that."""
    plan = result.subject
    best = result.best
    comparison = _Comparison(
        scenario=result.scenario,
        trips=float(result.scenario.demand.trips.sum()),
        plan=plan,
        baseline=result.baseline,
        own=result.best_independent,
        own_is_proven=result.independent_proven,
        noun=_noun(result.scenario, plan),
        why_no_own=why_no_own_plan(result),
        is_cut_short=result.interrupted,
    )
    without_timetable = result.timetabled.model_best if result.timetabled else None
    if result.weighed_off_front:
        reason = _off_front_reason(result)
    elif plan.extra_services:
        reason = comparison.split(plan.feasible)
    elif result.kind == "evaluate":
        reason = comparison.against_own(plan.feasible)
    elif without_timetable and without_timetable.has_extras and without_timetable.beats(plan):
        reason = (
            f"{comparison.noun.capitalize()} would pay in the model, but no better plan with "
            "them was found to survive its timetable."
        )
    else:
        optimum = result.proof.optimum
        is_proven = optimum is not None and not optimum.beats(plan)
        rival = optimum if is_proven else best
        reason = comparison.why_no_extras(
            rival if rival and rival.extra_services else None, is_proven
        )
    effect = comparison.effect()
    if result.timetabled:
        effect = f"{_real_fleet(result.timetabled, plan)} {effect}"
    return [wording.plan_sentence(result.scenario, plan), effect, reason]


def _real_fleet(found: Timetabled, plan: Evaluation) -> str:
    """It comes before the model's figures, which alone compare with the baseline's."""
    real = f"{plural(found.fleet_trains, 'train')} and {plural(found.fleet_cars, 'car')}"
    if (found.fleet_trains, found.fleet_cars) == (plan.fleet_trains, plan.fleet_cars):
        return f"Its timetable needs {real}, as the model says."
    return f"Its timetable needs {real}. What follows is the model's, which turns trains at once."


def why_no_own_plan(result: Result) -> str:
    """Where the run's options may be why no plan without extra services is shown; or nothing."""
    noun = wording.extras_noun(result.scenario)
    if result.timetabled:
        return f"No plan without {noun} was found to survive its timetable."
    if result.independent_excluded:
        found = "" if result.independent_proven else " that was found"
        return f"Every plan without {noun}{found} is excluded by {cap_options(result)}."
    return _none_under(_formation_options(result), noun, result.independent_proven)


def cap_options(result: Result) -> str:
    """Such as `--max-time-h 2500`; or nothing, where no cap cuts a front."""
    caps = result.restriction.objective_caps.items()
    return wording.joined([f"{option_for(f'max_{key}')} {cap:.10g}" for key, cap in caps])


def _formation_options(result: Result | DayResult) -> list[str]:
    formations = result.restriction.formations
    return [f"--formations {','.join(map(str, formations))}"] if formations else []


def _none_under(options: Sequence[str], noun: str, is_proven: bool) -> str:
    if not options:
        return ""
    keeps = "keeps" if is_proven else "was found to keep"
    return f"With {wording.joined(options)}, no plan without {noun} {keeps} the limits."


def _off_front_reason(result: Result) -> str:
    """The scores of such a front's plans say nothing of what pays, since better ones lie off it."""
    left_out = wording.joined([objective.short_name for objective in result.weighed_off_front])
    return (
        f"It is only the best-scoring plan of a front that leaves out {left_out}. For the best "
        f"plan at these weights, and whether {wording.extras_noun(result.scenario)} pay, run "
        "weighted."
    )


def day_verdict(result: DayResult) -> list[str]:
    """As `verdict`, for a whole day, whose fleet is that of its busiest period."""
    periods = result.scenario.periods
    noun = wording.extras_noun(result.scenario)
    options = _formation_options(result)
    if result.same_formations:
        options.append("--same-formations")
    comparison = _Comparison(
        scenario=result.scenario,
        trips=sum(period.hours * float(period.demand.trips.sum()) for period in periods),
        plan=result.best,
        baseline=result.baseline,
        own=result.best_independent,
        own_is_proven=result.proven,
        noun=noun,
        why_no_own=_none_under(options, noun, result.proven),
        is_cut_short=result.interrupted,
    )
    if not result.best.extra_routes:
        reason = comparison.why_no_extras(None, result.proven)
        return [f"Run no {noun} all day.", comparison.effect(), reason]
    parts = []
    for route in result.best.extra_routes:
        running = sum(map(len, result.best.spans(route)))
        when = f"{running} of the {len(periods)} periods"
        trains = wording.trains_between(result.scenario.network, route)
        parts.append(f"{trains} in {'every period' if running == len(periods) else when}")
    return [f"Run {wording.joined(parts, ', and ')}.", comparison.effect(), comparison.split()]


def verdict_blocks(sentences: Sequence[str]) -> list[Sentence]:
    """Those of `verdict` or `day_verdict`: the instruction, and then the reasons for it."""
    instruction, *reasons = sentences
    return [
        Sentence(instruction, role="lead", is_tight=True),
        Sentence(" ".join(reasons), role="reasons"),
    ]


def cautions(result: Result) -> list[str]:
    """The sentences that qualify a verdict, if there are any."""
    return list(filter(None, [_keep_baseline_sentence(result), _unbound_sentence(result)]))


def _unbound_sentence(result: Result) -> str:
    """Where a line's frequency was fixed, and the plan that wins is one that this does not bind."""
    given = result.restriction.given()
    record = result.subject.to_record()
    missed = [key for key in _OWN_FREQUENCIES if key in given and given[key] != record[key]]
    if not missed:
        return ""
    options = wording.joined([f"{option_for(key)} {given[key]}" for key in missed])
    return f"This plan does not keep {options}: only plans with through trains are held to that."


def _keep_baseline_sentence(result: Result) -> str:
    """Where the baseline lies outside a search and beats what that found; or else nothing."""
    baseline = result.baseline
    is_best_found = result.kind != "evaluate" and not result.weighed_off_front
    if not (is_best_found and baseline.feasible and baseline.beats(result.subject)):
        return ""
    name = wording.baseline_name(result.scenario)
    return f"The {name} keeps every limit and scores better: at these weights, keep it."


def money_sentence(result: Result) -> str:
    """What the plan costs, and what its time is worth; or nothing, without prices."""
    plan = result.subject
    base = result.baseline
    costs = result.scenario.costs
    if costs is None or plan.operating_cost is None or base.operating_cost is None:
        return ""
    show = money_measures(result.scenario, base)[0].show
    dearer = plan.operating_cost - base.operating_cost
    value = plan.time_value or 0
    return (
        f"It costs {show(plan.operating_cost)} {costs.currency} an hour to run, "
        f"{show(abs(dearer))} {'less' if dearer < 0 else 'more'} than the "
        f"{wording.baseline_name(result.scenario)}, and the passenger time that it "
        f"{'adds' if value < 0 else 'saves'} is worth {show(abs(value))} {costs.currency} an hour."
    )


def _noun(scenario: Scenario, plan: Evaluation) -> str:
    """A given plan may have short-turns where a search would add only through trains."""
    if any(service.route.kind != "through" for service in plan.extra_services):
        return "extra services"
    return wording.extras_noun(scenario)


def _is_same(one: _Figures, other: _Figures) -> bool:
    keys = ("time_h", "fleet_trains", "fleet_cars", "score")
    return all(math.isclose(getattr(one, key), getattr(other, key)) for key in keys)


def _saves(hundredths: int, ending: str = "") -> str:
    """Such as `save 0.25 min`, where `ending` is that of the verb."""
    return f"{'lose' if hundredths < 0 else 'save'}{ending} {abs(hundredths) / 100:,.2f} min"


def _more(difference: int, noun: str = "") -> str:
    """Such as `3 fewer`, `1 more train` or `as many cars`."""
    size = (
        f"{abs(difference):,} {'fewer' if difference < 0 else 'more'}" if difference else "as many"
    )
    if not noun:
        return size
    return f"{size} {noun}" if abs(difference) == 1 else f"{size} {noun}s"
