"""Who gains and who loses, where it is fullest, and which limits break."""

import numpy as np

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation, faults
from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports.blocks import TextTable
from throughrun_moo.reports.words.changes import min_unit
from throughrun_moo.reports.words.wording import kind_word, trips_words
from throughrun_moo.study.answers.effect import Effect, HourEffect
from throughrun_moo.study.answers.impact import Impact, Loss

_MOST_EACH_WAY = 3


def impact_sentence(effect: Effect) -> str:
    """The trips that get faster and slower, and the worst loss. That is at least 0.1 min."""
    loss = effect.worst.impact.worst_loss
    faster = f"{share_words(effect.faster_share).capitalize()} of" if effect.faster_share else "No"
    get = "feel" if effect.plan.counts_crowding else "get"
    if loss is None:
        return f"{faster} trips {get} faster, and none slower."
    worst = loss_sentence(effect.scenario.network, effect.worst.plan, loss, _when(effect.worst))
    return f"{faster} trips {get} faster and {share_words(effect.slower_share)} slower. {worst}"


def loss_sentence(network: Network, plan: Evaluation, loss: Loss, when: str = "") -> str:
    """The trips that lose most by a plan, and `when` if it is one of a day's."""
    lost = f"{lost_minutes(loss)} {min_unit(plan)}{when}"
    start, end = map(network.shown, (loss.origin, loss.destination))
    return f"The worst loses {lost}, from {start} to {end} ({trips_words(loss.trips)} an hour)."


def lost_minutes(loss: Loss | None) -> str:
    """Such as `2.5`, or `none`. A loss is never rounded to 0."""
    return f"{max(loss.minutes, 0.1):,.1f}" if loss else "none"


def share_words(share: float) -> str:
    """In whole per cent. Only none is called 0%, and only all 100%."""
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def fullest_sentence(effect: Effect) -> str:
    """The service and the section with the highest load."""
    network = effect.scenario.network
    route, section, load, toward = effect.fullest.fullest
    start, end = map(network.shown, section)
    direction = "" if toward == section[1] else f" toward {network.shown(toward)}"
    trains = f"the {kind_word(route)} trains" if route.is_named_by_ends else route.label(network)
    return (
        f"Fullest{_when(effect.fullest)}: {load:.0%} on {trains}{direction}, from {start} to {end}."
    )


def fault_sentences(network: Network, plan: Evaluation) -> list[str]:
    """One for each of its faults, gravest first."""
    sentences = []
    for worst, stretch in faults(plan):
        along = " It is over from {} to {}.".format(*map(network.shown, stretch)) if stretch else ""
        sentences.append(f"{worst.message}.{along}")
    return sentences


def tenths_saved(impact: Impact) -> list[int]:
    """For each station, the tenths of a minute that the mean trip from it saves."""
    return list(np.rint(10 * impact.station_saved_min).astype(np.int64).tolist())


def changes_of_train_sentence(impact: Impact) -> str:
    """How many more or fewer times passengers change."""
    if not (saved := round(impact.changes_saved)):
        return "Passengers change trains as often as before."
    return f"It {'saves' if saved > 0 else 'adds'} {plural(abs(saved), 'change')} of train an hour."


def stations_table(effect: Effect) -> TextTable:
    """The stations that lose most by one hour's plan, and then those that gain most."""
    scenario = effect.scenario
    impact = effect.parts[0].impact
    saved = tenths_saved(impact)
    order = np.argsort(impact.station_saved_min.round(6), kind="stable").tolist()
    losing = [n for n in order[:_MOST_EACH_WAY] if saved[n] < 0]
    gaining = [n for n in order[-_MOST_EACH_WAY:] if saved[n] > 0]
    network = scenario.network
    starting = scenario.demand.trips.sum(axis=1)
    rows = [
        [network.shown(network.names[n]), f"{starting[n]:,.0f}", f"{-saved[n] / 10:+.1f}"]
        for n in losing + gaining
    ]
    unit = min_unit(effect.plan)
    headings = ["Stations that lose or gain most", "Trips/h from it", f"Change, {unit} a trip"]
    return TextTable(headings, rows, "Who gains and who loses", changes_of_train_sentence(impact))


def _when(part: HourEffect) -> str:
    return f" in {part.period.short_title}" if part.period else ""
