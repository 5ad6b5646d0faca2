"""Who gains by a plan's expresses, which stations lose trains, and what they cost in track."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports.words import ladder
from throughrun_moo.reports.words.changes import in_words, min_unit
from throughrun_moo.reports.words.verdict import SLIGHT_GAIN
from throughrun_moo.reports.words.wording import joined, least_to_most
from throughrun_moo.study.answers.effect import Effect
from throughrun_moo.study.answers.expresses import express_effect
from throughrun_moo.study.answers.impact import Impact
from throughrun_moo.study.answers.improvement import Improvement, Rung
from throughrun_moo.study.answers.side_by_side import Option

_MOST_NAMED = 3
_LEAST_GAIN_MIN = 0.05


def express_lines(effect: Effect, *, is_timetabled: bool = False) -> list[str]:
    """Those of a plan, or of a day's busiest period with an express; or else none.

    There are none either where a plan changes only other services.
    """
    parts = [
        part
        for part, changes in zip(effect.parts, effect.changes, strict=True)
        if part.plan.has_express and (not changes or any(one.touches_express for one in changes))
    ]
    if not parts:
        return []
    part = max(parts, key=lambda one: one.plan.trips)
    gain = _gain_sentence(effect.scenario.network, part.plan, part.impact)
    first, *rest = _lines(effect.scenario, part.baseline, part.plan, gain, is_timetabled)
    return [f"In {part.period.short_title}: {first}" if part.period else first, *rest]


def option_sentences(option: Option) -> str:
    """The same as one text, for a column of `compare`, against the base's baseline."""
    base = option.base or option
    if not option.plan.has_express:
        return ""
    impact = option.impact
    gain = _gain_sentence(base.scenario.network, option.plan, impact) if impact else ""
    return " ".join(_lines(option.scenario, base.plan, option.plan, gain))


def improve_sentence(answer: Improvement) -> str:
    """Whether an express pays, where `improve` could bring one in; or else nothing."""
    for rival in answer.express_rivals:
        without = f"Without a new express, {ladder.gain_clause(answer, rival)}"
        if not _is_slight(answer, rival):
            return without
        return (
            "Expresses hardly pay here: they save under 1% of the mean journey. "
            f"{without} For that plan, remove extra.express."
        )
    advised = answer.recommended
    if not answer.scenario.extra_allowed.express or any(one.is_of_stops for one in advised.changes):
        return ""
    if answer.interrupted:
        return "The search was cut short before it found an express that pays."
    top = advised if advised.changes else answer.plans[-1]
    does = "does" if top.proven else "was found to do"
    scope = f"Within {in_words(top.most_changes, 'change')}"
    return f"{scope}, no new express {does} better."


def _is_slight(answer: Improvement, rival: Rung) -> bool:
    """Whether time is all that the recommended plan gains on another, and little of that."""
    plan = answer.recommended
    harms = [round(one.stranded_trips + one.overload_h, 6) for one in (plan, rival)]
    is_by_time = harms[0] == harms[1] and not answer.scenario.least_cost
    return is_by_time and plan.journey_h > (1 - SLIGHT_GAIN) * rival.journey_h


def _lines(
    scenario: Scenario,
    baseline: Evaluation,
    plan: Evaluation,
    gain: str,
    is_timetabled: bool = False,
) -> list[str]:
    """Who gains and loses by the plan, its expresses, and any doubt. Each is a line of its own."""
    network = scenario.network
    found = express_effect(scenario, baseline, plan)
    saved = least_to_most([one.saved_min for one in found.expresses], "{:.3g}".format)
    worth = least_to_most([one.trains_worth for one in found.expresses], "{:.1f}".format)
    subject = "The expresses save" if found.expresses[1:] else "The express saves"
    room = "no more track than any train" if worth == "1.0" else f"the track of {worth} trains"
    start, end = map(network.shown, found.tightest)
    used = f"{found.tightest_share:.0%} of the hour is taken between {start} and {end}"
    cautious = ", by a cautious count" * (found.tightest_share > 1 + TOLERANCE)
    lines = [f"{subject} {saved} min end to end. Each takes {room}, and {used}{cautious}."]
    if (plan.routes, plan.sizes) != (baseline.routes, baseline.sizes):
        lines.insert(0, f"{gain} {_loss_sentence(network, found.thinned)}".strip())
    if found.bunching and not is_timetabled:
        station, needed_min, even_min = found.bunching
        lines.append(
            f"At {network.shown(station)}, other trains must leave it a gap of {needed_min:.1f} "
            f"min, not {even_min:.1f}. These times leave out the longer waits, which can undo the "
            "gain: check with timetable."
        )
    return lines


def _gain_sentence(network: Network, plan: Evaluation, impact: Impact) -> str:
    station = int(impact.station_saved_min.argmax())
    saved_min = impact.station_saved_min[station]
    if saved_min < _LEAST_GAIN_MIN:
        return "No station's trips gain on the whole."
    name = network.shown(network.names[station])
    return f"Trips from {name} gain most, {saved_min:.1f} {min_unit(plan)} each."


def _loss_sentence(network: Network, thinned: Mapping[str, tuple[int, int]]) -> str:
    """Stations that lose alike stand together, and those that keep the least share come first."""
    if not thinned:
        return "No station loses trains."
    groups = defaultdict(list)
    for station, trains in thinned.items():
        groups[trains].append(network.shown(station))
    order = sorted(groups, key=lambda trains: trains[1] / trains[0])
    parts = [f"{_few(groups[old, new])} ({new} an hour, not {old})" for old, new in order]
    if rest := sum(len(groups[trains]) for trains in order[_MOST_NAMED:]):
        parts[_MOST_NAMED:] = [f"and {rest} more"]
    return f"Fewer trains stop at {'; '.join(parts)}."


def _few(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return joined([*names[:_MOST_NAMED], f"{rest} more"] if rest > 1 else names)
