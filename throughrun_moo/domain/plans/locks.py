"""What no plan may change on the baseline, and whether the rules leave each line a service."""

from collections.abc import Iterable, Sequence

from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.operation import Operation
from throughrun_moo.domain.plans.closures import Closures
from throughrun_moo.domain.plans.plan import Plan, routed_plan
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route

_Baseline = Plan | Sequence[Service] | None


class Locks:
    """The services that `operation.lock` and `fixed` keep as they are, and the track they reserve.

    Args:
        network: The track.
        operation: Has both keys.
        baseline: Of one demand. A derived one is None, and has only the lines' own services.
        closures: The pieces of a locked service are locked.
    """

    def __init__(
        self, network: Network, operation: Operation, baseline: _Baseline, closures: Closures
    ) -> None:
        names = set(map(name_key, operation.lock or ()))
        named = {n for n, line in enumerate(network.lines) if name_key(line.name) in names}
        tracks = [frozenset(network.line_sections[line]) for line in named]
        running = closures.cut_back(routed_plan(network, baseline)) if baseline and names else []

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
            for service, route, whole in running
            if route.kind != "own" and (name_key(whole.name) in names or is_stretch(route.sections))
        }
        """The frequency and cars that each locked extra service keeps."""
        self._line_names = {network.lines[line].name for line in self.lines}
        self._routes_run = {piece.route.identity for piece in running}
        self._reserved = {
            section for section, lines in enumerate(network.section_lines) if named >= set(lines)
        }

    def keeps(self, route: Route) -> bool:
        """Whether the service on a route is one of those that stay."""
        if route.kind == "own":
            return route.name in self._line_names
        return any(route.identity == locked.identity for locked in self.extras)

    def bars(self, route: Route) -> bool:
        """Whether a route would be a new service on a section that only locked lines list."""
        if route.kind == "own" or self._reserved.isdisjoint(route.sections):
            return False
        return route.identity not in self._routes_run


def lockable_names(network: Network, baselines: Iterable[_Baseline]) -> list[str]:
    """Those of the lines, and of the services that run in some baselines."""
    names = [line.name for line in network.lines]
    for baseline in baselines:
        if baseline and not isinstance(baseline, Plan):
            names += [service.name for service in baseline if service.frequency]
    return list({name_key(name): name for name in names}.values())


def check_rules(
    network: Network, operation: Operation, baselines: Sequence[_Baseline], locks: Locks
) -> None:
    """Each lock must name something, and each other line must be left a frequency.

    Args:
        network: The track.
        operation: Has the rules.
        baselines: The scenario's own, and each period's.
        locks: The scenario's own.
    """
    _require_known(operation.lock or (), lockable_names(network, baselines))
    problems = Problems()
    for number, line in enumerate(network.lines):
        rule = operation.frequency_rule(operation.overrides(number))
        if not rule.words or number in locks.lines:
            continue
        sections = network.line_sections[number]
        sharing = {other for n in sections for other in network.section_lines[n]}
        least = max(operation.line_rules(number).min_frequency, 1)
        most = min(operation.line_rules(other).max_frequency for other in sharing)
        if not any(map(rule.allows, range(least, most + 1))):
            problems.add(
                f"line {line.name!r} is left no frequency: none from {least} to {most} trains "
                f"an hour is {rule.words}. Change that rule, min_frequency or max_frequency, "
                "or lock the line."
            )
    problems.raise_any()


def _require_known(locked: Iterable[str], names: Sequence[str]) -> None:
    known = set(map(name_key, names))
    problems = [
        f"lock has {name!r}, which is no line and no service of the baseline."
        f"{suggestion(name, names)} Choose from {listing(names, 60)}."
        for name in locked
        if name_key(name) not in known
    ]
    if problems:
        raise InputError(*problems)
