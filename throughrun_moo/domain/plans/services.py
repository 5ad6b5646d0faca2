"""A service, a plan as a list of them, and the extra services that a search may add."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from throughrun_moo.domain.checks import (
    MAX_CARS,
    MAX_EXTRA_SERVICES,
    UNBOUNDED,
    check_number,
    require_flag,
    tuple_of,
)
from throughrun_moo.domain.errors import InputError, Problems
from throughrun_moo.domain.names import name_key, unused_name
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.route_finding import find_route
from throughrun_moo.domain.track.routes import Route


@dataclass(frozen=True)
class Service:
    """Trains that run one route in both directions.

    Args:
        name: A line's name means that line's own service. Any other means an extra service.
        frequency: Trains an hour each way, the paper's f. With 0 the service does not run.
        cars: Cars per train, the paper's m.
        stations: Its first station, any that it must pass, and its last. The route is the
            shortest that a train can run through them. A line's own service needs none.
        line: Keeps the route to this line's track. Without `stations`, it is the whole line.
        skips: The stations that it passes without stopping. They need `Operation.stop_min`.
    """

    name: str
    frequency: int
    cars: int
    stations: Sequence[str] = ()
    line: str | None = None
    skips: Sequence[str] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        problems = Problems()
        if not isinstance(self.name, str) or not name_key(self.name):
            problems.add(f"the name is {self.name!r}. Give the service a name.")
        check_number(problems, "frequency", self.frequency, 0, UNBOUNDED, whole=True)
        check_number(problems, "cars", self.cars, 1 if self.frequency else 0, MAX_CARS, whole=True)
        if isinstance(self.stations, str) or len(self.stations) == 1:
            problems.add(f"the stations are {self.stations!r}. Give its first and its last.")
        problems.raise_any()
        object.__setattr__(self, "frequency", int(self.frequency))
        object.__setattr__(self, "cars", int(self.cars))
        object.__setattr__(self, "stations", tuple(self.stations))
        object.__setattr__(self, "skips", tuple(map(str, tuple_of("skips", self.skips, str))))

    @classmethod
    def on(cls, route: Route, frequency: int, cars: int) -> "Service":
        """A service from which the same route is found again."""
        directions = () if route.kind == "own" else (route.stations, route.line)
        return cls(route.name, frequency, cars, *directions, skips=route.skipped)

    def route_on(self, network: Network) -> Route:
        """Where it runs. It is bad input if no train can."""
        return find_route(network, self.name, self.stations, self.line, self.skips)


@dataclass(frozen=True, kw_only=True)
class RunningService(Service):
    """A service of an evaluated plan. Its `stations` are all those of its route."""

    route: Route = field(repr=False)
    trains: int
    """In service."""
    max_load_factor: float
    """On its fullest section."""


def routed(network: Network, services: Sequence[Service]) -> list[tuple[Service, Route]]:
    """The services that run, each with its route. All faults are reported together."""
    services = tuple_of("the plan", services, Service)
    problems = Problems()
    counts = Counter(name_key(service.name) for service in services)
    found = []
    for service in services:
        if (count := counts.pop(name_key(service.name), 1)) > 1:
            problems.add(f"{count} services are named {service.name!r}. Give each its own name.")
        with problems.gather(f"service {service.name!r}: "):
            route = service.route_on(network)
            if service.frequency:
                found.append((service, route))
    problems.raise_any()
    if not found:
        raise InputError("no service runs. Give at least one a frequency of 1 or more.")
    return found


def missing_stop_min(service_name: str) -> InputError:
    """The error for a service with `skips`, in a scenario that does not say what they save."""
    return InputError(
        f"service {service_name!r} skips stations, and the time that this saves has no default. "
        "Give it in the scenario under [operation], such as stop_min = 0.75 for 45 s a station."
    )


def listed_services(
    network: Network, frequencies: Sequence[int], through: Sequence[str] | None, cars: Sequence[int]
) -> tuple[Service, ...]:
    """A plan in the short form of the command line.

    Args:
        network: Its lines, in order.
        frequencies: One for each line, and with `through` one more.
        through: The two ends of one extra service.
        cars: In the order of `frequencies`.
    """
    names = [line.name for line in network.lines]
    if not len(frequencies) == len(cars) == len(names) + bool(through):
        raise InputError(
            f"the plan has the frequencies {list(frequencies)}, the cars {list(cars)} and "
            f"{'a' if through else 'no'} through route. Give {len(names) + 1} frequencies and "
            f"{len(names) + 1} car counts with a through route, or {len(names)} of each without "
            "one: one for each line, and the last for the through trains."
        )
    routes: list[Sequence[str]] = [() for _ in names]
    if through:
        names.append(through_name(network))
        routes.append(through)
    problems = Problems()
    services = []
    for name, frequency, length, stations in zip(names, frequencies, cars, routes, strict=True):
        with problems.gather(f"service {name!r}: "):
            services.append(Service(name, frequency, length, stations))
    problems.raise_any()
    return tuple(services)


def through_name(network: Network) -> str:
    """The name of the one extra service of a plan in short form."""
    return unused_name("Through", [line.name for line in network.lines])


@dataclass(frozen=True, kw_only=True)
class Extra:
    """The extra services of a search. A plan that is given to be scored may have any others.

    Args:
        most: How many extra services may run at once.
        short_turns: Whether they may run over a stretch of one line.
        through: Whether they may run routes that are no stretch of one line.
        candidates: The only routes that they may run, in place of the generated ones. The
            frequencies and cars of these services are not used.
        allow_baseline: Whether the baseline's routes are candidates too, and may keep frequencies
            below the minimum. A plan that is given may then keep those as well.
        express: Whether they may also run a line or a candidate with stations skipped.
    """

    most: int = 2
    short_turns: bool = True
    through: bool = True
    candidates: Sequence[Service] | None = None
    allow_baseline: bool = False
    express: bool = False

    def __post_init__(self) -> None:
        problems = Problems()
        check_number(problems, "most", self.most, 0, MAX_EXTRA_SERVICES, whole=True)
        problems.raise_any()
        require_flag("short_turns", self.short_turns)
        require_flag("through", self.through)
        require_flag("allow_baseline", self.allow_baseline)
        require_flag("express", self.express)
        if self.candidates is not None:
            object.__setattr__(self, "candidates", tuple_of("candidates", self.candidates, Service))


PAPER_EXTRA = Extra(most=1, short_turns=False)
"""The paper's model as a network's: one extra service, which runs through."""
