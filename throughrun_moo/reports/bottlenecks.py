"""Where a plan comes nearest to the limits on load and on track."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.blocks import Fact
from throughrun_moo.study.result import Result


def bottlenecks(result: Result) -> list[Fact]:
    """The fullest trains, and the track with the least room for more."""
    return [("Fullest trains", _fullest_trains(result)), ("Fullest track", _fullest_track(result))]


def _fullest_trains(result: Result) -> str:
    network = result.scenario.network
    fullest = result.fullest_train
    start, end = map(network.shown, fullest.section)
    return (
        f"{fullest.load_factor:.1%} from {start} to {end}, on {fullest.route.label(network)}. "
        f"The limit is {100 * result.scenario.operation.max_load_factor:g}%."
    )


def _fullest_track(result: Result) -> str:
    fullest = result.fullest_track
    start, end = map(result.scenario.network.shown, fullest.section)
    also = f", and on {plural(fullest.others, 'more section')}" if fullest.others else ""
    return (
        f"{plural(fullest.trains, 'train')} an hour between {start} and {end}{also}. "
        f"The limit is {fullest.limit}."
    )
