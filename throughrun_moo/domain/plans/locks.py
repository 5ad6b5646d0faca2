"""What no plan may change on the baseline."""

from collections.abc import Iterable, Sequence

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.operation import Operation
from throughrun_moo.domain.plans.plan import Plan, routed_plan
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route

_Baseline = Plan | Sequence[Service] | None


class Locks:
    """The services that `operation.lock` and `fixed` keep as they are, and the track they close.

    Args:
        network: The track.
        operation: Has both keys.
        baseline: Of one demand. A derived one is None, and has only the lines' own services.
    """

    def __init__(self, network: Network, operation: Operation, baseline: _Baseline) -> None:
        names = set(map(name_key, operation.lock or ()))
        named = {n for n, line in enumerate(network.lines) if name_key(line.name) in names}
        tracks = [frozenset(network.line_sections[line]) for line in named]
        running = routed_plan(network, baseline) if baseline and names else []

        def is_stretch(sections: Iterable[int]) -> bool:
            return any(track.issuperset(sections) for track in tracks)

        self.lines: dict[int, str] = {}
        """The key that keeps a line's own service, by the line's number."""
        for number, sections in enumerate(network.line_sections):
            if is_stretch(sections):
                self.lines[number] = "lock"
            elif operation.overrides(number).fixed:
                self.lines[number] = "fixed"
        self.extras = {
            route: (service.frequency, service.cars)
            for service, route in running
            if route.kind != "own" and (name_key(route.name) in names or is_stretch(route.sections))
        }
        """The frequency and cars that each locked extra service keeps."""
        self._line_names = {network.lines[line].name for line in self.lines}
        self._tracks_run = {route.track for _, route in running}
        self._closed = {
            section for section, lines in enumerate(network.section_lines) if named >= set(lines)
        }

    def keeps(self, route: Route) -> bool:
        """Whether the service on a route is one of those that stay."""
        if route.kind == "own":
            return route.name in self._line_names
        return any(route.track == locked.track for locked in self.extras)

    def bars(self, route: Route) -> bool:
        """Whether a route would be a new service on a section that only locked lines list."""
        if route.kind == "own" or self._closed.isdisjoint(route.sections):
            return False
        return route.track not in self._tracks_run


def lockable_names(network: Network, baselines: Iterable[_Baseline]) -> list[str]:
    """Those of the lines, and of the services that run in some baselines."""
    names = [line.name for line in network.lines]
    for baseline in baselines:
        if baseline and not isinstance(baseline, Plan):
            names += [service.name for service in baseline if service.frequency]
    return list({name_key(name): name for name in names}.values())


def require_known(locked: Iterable[str], names: Sequence[str]) -> None:
    """Refuse a lock that is none of the `lockable_names`."""
    known = set(map(name_key, names))
    problems = [
        f"lock has {name!r}, which is no line and no service of the baseline."
        f"{suggestion(name, names)} Choose from {listing(names, 60)}."
        for name in locked
        if name_key(name) not in known
    ]
    if problems:
        raise InputError(*problems)
