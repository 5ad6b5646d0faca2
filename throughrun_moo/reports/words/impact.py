"""Who gains and who loses, in words and in a table. `html/assets/impact.js` says the same."""

from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import TextTable
from throughrun_moo.study.answers.impact import Impact

_MOST_EACH_WAY = 3


class RoundedImpact(NamedTuple):
    """The totals as they are shown. A count or a loss that is not 0 is at least 1."""

    faster_trips: int
    slower_trips: int
    changes_saved: int
    loss_tenths: int = 0
    """Of a minute, for the pair of stations that loses most."""
    loss_trips: int = 0
    loss_origin: int = 0
    loss_destination: int = 0


def rounded_impact(scenario: Scenario, impact: Impact) -> RoundedImpact:
    """The totals in whole numbers, with stations by their number."""
    totals = _some(impact.faster_trips), _some(impact.slower_trips), round(impact.changes_saved)
    if (loss := impact.worst_loss) is None:
        return RoundedImpact(*totals)
    numbers = scenario.network.numbers
    ends = numbers[loss.origin], numbers[loss.destination]
    return RoundedImpact(*totals, _some(10 * loss.minutes), _some(loss.trips), *ends)


def tenths_saved(impact: Impact) -> list[int]:
    """For each station, the tenths of a minute that the mean trip from it saves."""
    return list(np.rint(10 * impact.station_saved_min).astype(np.int64).tolist())


def impact_sentence(scenario: Scenario, impact: Impact) -> str:
    """The trips that get faster and slower, the worst loss, and the changes of train."""
    trips = float(scenario.demand.trips.sum())
    shown = rounded_impact(scenario, impact)

    def count(some: int) -> str:
        return f"{some:,} ({min(100 * some / trips, 100):.0f}%)" if some else "none"

    text = (
        f"Of {trips:,.0f} trips an hour, {count(shown.faster_trips)} get faster and "
        f"{count(shown.slower_trips)} slower."
    )
    if loss := impact.worst_loss:
        label = scenario.network.shown
        text += (
            f" The worst loss is {shown.loss_tenths / 10:,.1f} min, from {label(loss.origin)} to "
            f"{label(loss.destination)} ({plural(shown.loss_trips, 'trip')} an hour)."
        )
    if not shown.changes_saved:
        return f"{text} Passengers change trains as often as before."
    verb = "saves" if shown.changes_saved > 0 else "adds"
    return f"{text} It {verb} {plural(abs(shown.changes_saved), 'change')} of train an hour."


def stations_table(scenario: Scenario, impact: Impact) -> TextTable:
    """The stations that gain most and lose most. It has no rows where none does either."""
    saved = tenths_saved(impact)
    order = np.argsort(-impact.station_saved_min.round(6), kind="stable").tolist()
    gaining = [n for n in order[:_MOST_EACH_WAY] if saved[n] > 0]
    losing = [n for n in order[-_MOST_EACH_WAY:] if saved[n] < 0]
    network = scenario.network
    starting = scenario.demand.trips.sum(axis=1)
    rows = [
        [network.shown(network.names[n]), f"{starting[n]:,.0f}", f"{-saved[n] / 10:+.1f}"]
        for n in gaining + losing
    ]
    headings = ["Stations that gain or lose most", "Trips/h from it", "Change, min a trip"]
    return TextTable(headings, rows, "Who gains and who loses", impact_sentence(scenario, impact))


def _some(value: float) -> int:
    return max(round(value), int(value > 0))
