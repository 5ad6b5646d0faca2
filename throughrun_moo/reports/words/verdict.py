"""Whether extra services pay, and the verdict as one text."""

from dataclasses import dataclass, replace

from throughrun_moo.domain.errors import option_for, plural
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Sentence
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.changes import (
    changes_sentences,
    headline,
    min_unit,
    more_fleet,
    saving,
)
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.answers.result import Result

SLIGHT_GAIN = 0.01
"""Of the score."""
_CLEARLY_FULLER = 0.05  # in load factor
_OWN_FREQUENCIES = ("frequency_a", "frequency_b")

_Figures = Evaluation | DayPlan


def outcomes(scenario: Scenario, noun: str) -> dict[str, str]:
    """All that can be said of whether extra services pay. A page picks one for its own weights.

    Args:
        scenario: It is scored by weights or by prices.
        noun: What to call them.
    """
    terms = "at these prices" if scenario.least_cost else "at these weights"
    return {
        "pay": f"{noun.capitalize()} pay {terms}.",
        "slight": f"{noun.capitalize()} gain under 1% {terms}.",
        "no": f"{noun.capitalize()} do not pay {terms}.",
        "none found": f"{noun.capitalize()} that were found do not pay {terms}.",
        "cut short": f"The search was cut short before it found {noun} that pay.",
        "not allowed": "No extra service is allowed.",
    }


@dataclass(frozen=True, kw_only=True)
class _Comparison:
    """A plan, against the best of the other kind: with extra services, or without."""

    scenario: Scenario
    noun: str
    """What to call the extra services."""
    plan: _Figures
    baseline: _Figures
    is_cut_short: bool

    def with_extras(self, own: _Figures, is_proven: bool) -> Sentence:
        """For a feasible plan that has them."""
        gain = (own.score - self.plan.score) / abs(own.score)
        outcome = "no" if gain <= TOLERANCE else "slight" if gain < SLIGHT_GAIN else "pay"
        trade = "" if outcome == "no" else self._trade(own)
        detail = trade + self.rival("Without them", own, is_proven)
        return Sentence(outcomes(self.scenario, self.noun)[outcome], detail=detail)

    def without_extras(self, rival: _Figures | None, is_proven: bool) -> Sentence:
        """For a recommended plan that has none. `rival` is the best that has some."""
        outcome = "no" if is_proven else "cut short" if self.is_cut_short else "none found"
        if not self.scenario.extra_allowed.most:
            outcome = "not allowed"
        detail = self.rival("With them", rival, is_proven) if rival else ""
        return Sentence(outcomes(self.scenario, self.noun)[outcome], detail=detail)

    def rival(self, opening: str, rival: _Figures, is_proven: bool) -> str:
        """What another plan does to the baseline, and how it scores against this one."""
        share = (rival.score - self.plan.score) / abs(self.plan.score)
        size = f"{abs(share):.2%}" if abs(share) < SLIGHT_GAIN else f"{abs(share):.1%}"
        margin = f"{size.replace('0.00%', 'under 0.01%')} {'better' if share < 0 else 'worse'} than"
        saved_min = self.baseline.journey_min - rival.journey_min
        return (
            f"{opening}, the best plan{'' if is_proven else ' found'} "
            f"{saving(saved_min, rival)}, with {more_fleet(rival, self.baseline)}. It scores "
            f"{'the same as' if abs(share) <= TOLERANCE else margin} this one."
        )

    def _trade(self, own: _Figures) -> str:
        """Where extra services pay though they make something worse, such as time."""
        weighed = zip(self.scenario.weights.objectives, self.scenario.weights, strict=True)
        counted = [one for one, weight in weighed if weight and not self.scenario.least_cost]
        more = {
            one.short_name: getattr(self.plan, one.key) - getattr(own, one.key) for one in counted
        }
        gains = wording.joined([name for name in more if more[name] < -TOLERANCE])
        losses = wording.joined([name for name in more if more[name] > TOLERANCE])
        return f"They gain more in {gains} than they lose in {losses}. " if losses else ""


def verdict(result: Result) -> str:
    """The headline, the changes, and whether extra services pay."""
    parts = [
        headline(result.effect, result.timetabled),
        changes_sentences(result.scenario.network, result.baseline, result.subject),
        extras_sentence(result).whole,
        expresses_sentence(result).whole,
        fuller_sentence(result).whole,
    ]
    return " ".join(filter(None, parts))


def extras_sentence(result: Result) -> Sentence:
    """Whether extra services pay. A given plan is set against the best without them."""
    if result.scenario.closed:  # so no plan runs only the lines' own
        return Sentence("")
    plan = result.subject
    own = result.best_independent
    noun = wording.extras_noun(result.scenario)
    if any(service.route.kind != "through" for service in plan.extra_services):
        noun = "extra services"  # a given plan may have short-turns where a search adds none
    comparison = _Comparison(
        scenario=result.scenario,
        noun=noun,
        plan=plan,
        baseline=result.baseline,
        is_cut_short=result.interrupted,
    )
    if result.weighed_off_front:  # so better plans lie off the front, and scores tell nothing
        left_out = wording.joined([objective.short_name for objective in result.weighed_off_front])
        text = f"It is only the best of the plans that were chosen without regard to {left_out}."
        return Sentence(text, advice=f"For the best of all, and whether {noun} pay, run weighted.")
    if plan.has_extras or result.kind == "evaluate":
        if own is None:
            return no_own_plan(result, noun)
        if plan.has_extras and plan.feasible:
            return comparison.with_extras(own, result.independent_proven)
        return Sentence(comparison.rival(f"Without {noun}", own, result.independent_proven))
    untimed = result.timetabled.model_best if result.timetabled else None
    if untimed and untimed.has_extras and untimed.beats(plan):
        return Sentence(
            f"{noun.capitalize()} would pay in the model, but no better plan with them was found "
            "to survive its timetable."
        )
    optimum = result.proof.optimum
    is_proven = optimum is not None and not optimum.beats(plan)
    rival = optimum if optimum and is_proven else result.best
    return comparison.without_extras(rival if rival.has_extras else None, is_proven)


def expresses_sentence(result: Result) -> Sentence:
    """Whether expresses pay, where a search could add them; or else nothing."""
    scenario = result.scenario
    if not result.express_rivals or result.timetabled or result.weighed_off_front:
        return Sentence("")

    def adds_express(plan: Evaluation) -> bool:
        return any(one.skips and not scenario.locks.keeps(one.route) for one in plan.extra_services)

    plan = result.subject
    known = [*result.express_rivals, *filter(None, [result.best_independent])]
    others = [one for one in known if adds_express(one) != adds_express(plan)]
    rival = min(others, key=lambda one: one.score, default=None)
    comparison = _Comparison(
        scenario=scenario,
        noun="expresses",
        plan=plan,
        baseline=result.baseline,
        is_cut_short=result.interrupted,
    )
    if not adds_express(plan):
        optimum = result.proof.optimum
        sentence = comparison.without_extras(None, optimum is not None and not optimum.beats(plan))
        return replace(
            sentence, detail=comparison.rival("With them", rival, False) if rival else ""
        )
    if rival is None:
        return Sentence("")
    sentence = comparison.with_extras(rival, result.method == "exact" and result.proof.proven)
    if (longer_min := round(plan.journey_min - rival.journey_min, 2)) > 0:
        longer = f"But the mean journey is {longer_min:.2f} {min_unit(plan)} longer than without."
        return replace(sentence, text=f"{sentence.text} {longer}")
    return sentence


def no_own_plan(result: Result, noun: str) -> Sentence:
    """Why there is no plan without extra services to compare with. The run's options may be why."""
    is_proven = result.independent_proven
    if result.timetabled:
        return Sentence(f"No plan without {noun} was found to survive its timetable.")
    if result.independent_excluded:
        found = "" if is_proven else " that was found"
        return Sentence(f"Every plan without {noun}{found} is excluded by {cap_options(result)}.")
    return _none_under(_formation_options(result), noun, is_proven)


def cap_options(result: Result) -> str:
    """Such as `--max-time-h 2500`; or nothing, where no cap cuts a front."""
    caps = result.restriction.objective_caps.items()
    return wording.joined([f"{option_for(f'max_{key}')} {cap:.10g}" for key, cap in caps])


def _formation_options(result: Result | DayResult) -> list[str]:
    formations = result.restriction.formations
    return [f"--formations {','.join(map(str, formations))}"] if formations else []


def _none_under(options: list[str], noun: str, is_proven: bool) -> Sentence:
    if options:
        keeps = "keeps" if is_proven else "was found to keep"
        return Sentence(
            f"With {wording.joined(options)}, no plan without {noun} {keeps} the limits."
        )
    if is_proven:
        return Sentence(f"No plan without {noun} is feasible.")
    return Sentence(f"No feasible plan without {noun} was found, though one may exist.")


def day_verdict(result: DayResult) -> str:
    """As `verdict`, for a whole day. Of the changes, it gives when each extra service runs."""
    periods = result.scenario.periods
    sentences = [headline(result.effect)]
    for route in result.best.extra_routes:
        running = sum(map(len, result.best.spans(route)))
        when = "every period" if running == len(periods) else f"{running} of {len(periods)} periods"
        sentences.append(f"Run {wording.trains_between(result.scenario.network, route)} in {when}.")
    sentences += [day_extras_sentence(result).whole, fuller_sentence(result).whole]
    return " ".join(filter(None, sentences))


def day_extras_sentence(result: DayResult) -> Sentence:
    """As `extras_sentence`, for a whole day."""
    noun = wording.extras_noun(result.scenario)
    comparison = _Comparison(
        scenario=result.scenario,
        noun=noun,
        plan=result.best,
        baseline=result.baseline,
        is_cut_short=result.interrupted,
    )
    if not result.best.extra_routes:
        return comparison.without_extras(None, result.proven)
    if result.best_independent:
        return comparison.with_extras(result.best_independent, result.proven)
    options = _formation_options(result) + ["--same-formations"] * result.same_formations
    return _none_under(options, noun, result.proven)


def cautions(result: Result) -> list[Sentence]:
    """The sentences that qualify a verdict. Those that do not apply have no text."""
    found = [_keep_baseline_sentence(result), _unbound_sentence(result)]
    found = [replace(sentence, tone="doubt", role="note") for sentence in found]
    return [*found, fuller_sentence(result)]


def improve_hint(result: Result) -> Sentence:
    """Where the best plan needs more trains than a stated baseline has; or else nothing."""
    trains = result.baseline.fleet_trains
    is_stated = not result.scenario.baseline_is_derived
    if not (result.kind == "weighted" and is_stated and result.subject.fleet_trains > trains):
        return Sentence("")
    text = f"For a few changes within today's {plural(trains, 'train')}, run improve."
    return Sentence(text, role="hint", is_tight=True)


def fuller_sentence(result: Result | DayResult) -> Sentence:
    """Where the mean rider's train gets clearly fuller and no figure counts that; or nothing."""
    if result.scenario.crowding:
        return Sentence("")
    before, after = result.rider_loads
    if after < before + _CLEARLY_FULLER:
        return Sentence("")
    return Sentence(
        f"Trains get fuller: the mean rider's goes from {before:.0%} to {after:.0%}, and these "
        "times do not count crowding.",
        "doubt",
        "note",
        advice="To count it, add [crowding] with the seats in a car.",
    )


def _unbound_sentence(result: Result) -> Sentence:
    """Where a line's frequency was fixed, and the plan that wins is one that this does not bind."""
    given = result.restriction.given()
    record = result.subject.to_record()
    missed = [key for key in _OWN_FREQUENCIES if key in given and given[key] != record[key]]
    options = wording.joined([f"{option_for(key)} {given[key]}" for key in missed])
    return Sentence(
        "This plan does not keep the trains an hour that were asked for." if missed else "",
        advice=f"Only plans with through trains are held to {options}.",
    )


def _keep_baseline_sentence(result: Result) -> Sentence:
    """Where the baseline lies outside a search and beats what that found; or else nothing."""
    baseline = result.baseline
    is_best_found = result.kind != "evaluate" and not result.weighed_off_front
    if not (is_best_found and baseline.feasible and baseline.beats(result.subject)):
        return Sentence("")
    name = wording.baseline_name(result.scenario)
    return Sentence(f"The {name} keeps every limit and does better than this plan: keep it.")
