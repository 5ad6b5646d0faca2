"""A plan of the paper's model."""

from collections.abc import Sequence
from dataclasses import dataclass

from throughrun_moo.domain.checks import MAX_CARS, UNBOUNDED, check_number, tuple_of
from throughrun_moo.domain.errors import InputError, Problems, argument, listing
from throughrun_moo.domain.plans.services import Service, listed_services, missing_stop_min, routed
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route

SERVICES = ("a", "b", "through")
"""What format 1 calls the services."""


@dataclass(frozen=True)
class Plan:
    """(f1, f2, f3, N0, N1, m1, m2, m3): trains an hour each way, turn-backs, cars per train."""

    frequency_a: int
    frequency_b: int
    frequency_through: int
    from_station: str | None
    to_station: str | None
    cars_a: int
    cars_b: int
    cars_through: int

    def __post_init__(self) -> None:
        problems = Problems()
        ends = (self.from_station, self.to_station)
        independent = ends == (None, None)
        for service in SERVICES[:2] if independent else SERVICES:
            for name, most in (("frequency", UNBOUNDED), ("cars", MAX_CARS)):
                value = getattr(self, f"{name}_{service}")
                if type(value) is not int or not 1 <= value <= most:  # the quick path for fronts
                    check_number(problems, f"{name}_{service}", value, 1, most, whole=True)
        if None in ends and not (independent and self.frequency_through == self.cars_through == 0):
            problems.add(
                f"the through service has {self.frequency_through} trains an hour of "
                f"{self.cars_through} cars between {ends[0]!r} and {ends[1]!r}. Name both "
                "turn-backs, or neither with a frequency and cars of 0."
            )
        problems.raise_any()

    @classmethod
    def independent(cls, frequency_a: int, frequency_b: int, cars_a: int, cars_b: int) -> "Plan":
        """Each line runs its own service, and no train runs through."""
        return cls(frequency_a, frequency_b, 0, None, None, cars_a, cars_b, 0)

    @classmethod
    def of(
        cls, frequencies: Sequence[int], through: Sequence[str] | None, cars: Sequence[int]
    ) -> "Plan":
        """From three frequencies, two turn-backs and three car counts; or two, none and two."""
        if not len(frequencies) == len(cars) == (3 if through else 2):
            raise InputError(
                f"the plan has the frequencies {list(frequencies)}, the cars {list(cars)} and "
                f"{'a' if through else 'no'} through route. Give three frequencies and three car "
                "counts with a through route, or two of each without one."
            )
        if not through:
            return cls.independent(*frequencies, *cars)
        (f1, f2, f3), (n0, n1), (m1, m2, m3) = frequencies, through, cars
        return cls(f1, f2, f3, n0, n1, m1, m2, m3)

    @property
    def frequencies(self) -> tuple[int, int, int]:
        """f1, f2 and f3."""
        return self.frequency_a, self.frequency_b, self.frequency_through

    @property
    def cars(self) -> tuple[int, int, int]:
        """m1, m2 and m3."""
        return self.cars_a, self.cars_b, self.cars_through

    @property
    def through(self) -> tuple[str, str] | None:
        """N0 and N1, or None in independent operation."""
        if self.from_station is None or self.to_station is None:
            return None
        return self.from_station, self.to_station

    def services(self, network: Network) -> tuple[Service, ...]:
        """The same plan as a list of services, on the two lines of `network`."""
        count = 3 if self.through else 2
        return listed_services(network, self.frequencies[:count], self.through, self.cars[:count])

    @classmethod
    def from_services(cls, network: LinePair, services: Sequence[Service]) -> "Plan":
        """A list of services as a plan, where the paper's model can hold it.

        Args:
            network: The two lines.
            services: Each line's own, and at most one that runs through.
        """
        if skipping := [s for s in services if isinstance(s, Service) and s.frequency and s.skips]:
            raise missing_stop_min(skipping[0].name)
        extra = [s for s in services if isinstance(s, Service) and not network.line_named(s.name)]
        extra = [service for service in extra if service.frequency and service.stations]
        try:
            ends = [network.through_route(s.stations[0], s.stations[-1]) for s in extra]
        except InputError as error:
            raise InputError(f"{error} {_other_model()}") from None
        running = routed(network, services)
        own = {route.line: service for service, route in running if route.kind == "own"}
        if len(own) < 2 or len(running) > 2 + min(len(extra), 1):
            raise InputError(
                f"the services that run are {listing(s.name for s, _ in running)}. The paper's "
                f"model needs each line's own, and at most one through service. {_other_model()}"
            )
        ordered = [own[network.a.name], own[network.b.name], *extra]
        frequencies = [service.frequency for service in ordered]
        return cls.of(frequencies, ends[0] if ends else None, [service.cars for service in ordered])


def checked_plan(value: object) -> Plan | tuple[Service, ...]:
    """A user's argument, which must be a plan in either form."""
    return value if isinstance(value, Plan) else tuple_of("the plan", value, Service)


def as_paper_plan(plan: Plan | Sequence[Service]) -> Plan:
    """A plan that is known to be of the paper's model, with its type narrowed."""
    if not isinstance(plan, Plan):
        raise TypeError("this is a plan of the network model")
    return plan


def routed_plan(network: Network, plan: Plan | Sequence[Service]) -> list[tuple[Service, Route]]:
    """The running services of a plan in either form, each with its route."""
    return routed(network, plan.services(network) if isinstance(plan, Plan) else list(plan))


def _other_model() -> str:
    return f"For other services, use {argument('model', 'network')}."
