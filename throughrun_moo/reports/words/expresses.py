"""Who gains by a plan's expresses, which stations lose trains, and what they cost in track."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports.words import ladder
from throughrun_moo.reports.words.changes import in_words, min_unit
from throughrun_moo.reports.words.wording import joined
from throughrun_moo.study.answers.effect import Effect
from throughrun_moo.study.answers.expresses import Express, express_effect
from throughrun_moo.study.answers.impact import Impact
from throughrun_moo.study.answers.improvement import Improvement
from throughrun_moo.study.answers.side_by_side import Option

_MOST_NAMED = 3
_LEAST_GAIN_MIN = 0.05


def express_sentences(effect: Effect) -> str:
    """Those of a plan, or of a day's busiest period with an express; or else nothing."""
    parts = [part for part in effect.parts if part.plan.has_express]
    if not parts:
        return ""
    part = max(parts, key=lambda one: one.plan.trips)
    gain = _gain_sentence(effect.scenario.network, part.plan, part.impact)
    text = _sentences(effect.scenario, part.baseline, part.plan, gain)
    return f"In {part.period.short_title}: {text}" if part.period else text


def option_sentences(option: Option) -> str:
    """The same for a column of `compare`, against the base's baseline."""
    base = option.base or option
    if not option.plan.has_express:
        return ""
    impact = option.impact
    gain = _gain_sentence(base.scenario.network, option.plan, impact) if impact else ""
    return _sentences(option.scenario, base.plan, option.plan, gain)


def improve_sentence(answer: Improvement) -> str:
    """Whether an express pays, where `improve` could bring one in; or else nothing."""
    for rival in answer.express_rivals:
        text = ladder.lead(answer, rival).removeprefix("Against the derived baseline, ")
        return f"Without a new express, {text[0].lower()}{text[1:]}"
    advised = answer.recommended
    if not answer.scenario.extra_allowed.express or any(one.is_of_stops for one in advised.changes):
        return ""
    top = advised if advised.changes else answer.plans[-1]
    does = "does" if top.proven else "was found to do"
    scope = f"Within {in_words(top.most_changes, 'change')}"
    return f"{scope}, no new express {does} better."


def _sentences(scenario: Scenario, baseline: Evaluation, plan: Evaluation, gain: str) -> str:
    network = scenario.network
    found = express_effect(scenario, baseline, plan)
    is_alone = len(found.expresses) == 1
    each = [_express_sentence(network, one, is_alone) for one in found.expresses[:_MOST_NAMED]]
    start, end = map(network.shown, found.tightest)
    track = f"Trains take {found.tightest_s:,.0f} s of the {HOUR_S:,} between {start} and {end}."
    is_today = (plan.routes, plan.sizes) == (baseline.routes, baseline.sizes)
    riders = [] if is_today else [gain, _loss_sentence(network, found.thinned)]
    return " ".join(filter(None, [*each, track, *riders]))


def _express_sentence(network: Network, express: Express, is_alone: bool) -> str:
    name = "The express" if is_alone else express.route.label(network)
    worth = f"{express.trains_worth:.1f}"
    room = "no more track than any train" if worth == "1.0" else f"the track of {worth} trains"
    return f"{name} saves {express.saved_min:.3g} min end to end, and each takes {room}."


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
    parts = [f"{_few(groups[old, new])} ({old} to {new} an hour)" for old, new in order]
    if rest := sum(len(groups[trains]) for trains in order[_MOST_NAMED:]):
        parts[_MOST_NAMED:] = [f"and {rest} more"]
    return f"Fewer trains stop at {'; '.join(parts)}."


def _few(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return joined([*names[:_MOST_NAMED], f"{rest} more"] if rest > 1 else names)
