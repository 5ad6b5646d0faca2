"""Everything that defines one planning question."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

import numpy as np

from throughrun_moo.domain.checks import require_kind, tuple_of
from throughrun_moo.domain.counts import Counts
from throughrun_moo.domain.demand import Demand, Spread
from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.domain.model_rule import ModelName, choose_model, network_keys_of, station_keys
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.objectives import TOLERANCE, Weights
from throughrun_moo.domain.operation import CAPS, PRICES, RULES, Costs, Crowding, Operation
from throughrun_moo.domain.periods import Period, period_number, require_apart
from throughrun_moo.domain.plans.closures import Closures, Piece
from throughrun_moo.domain.plans.locks import Locks, check_rules, lockable_names
from throughrun_moo.domain.plans.plan import Plan, as_paper_plan, routed_plan
from throughrun_moo.domain.plans.services import PAPER_EXTRA, Extra, Service, listed_services
from throughrun_moo.domain.track.line_pair import LinePair, unlike_a_pair
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import RouteIdentity
from throughrun_moo.domain.types import Floats

WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
if TYPE_CHECKING:
    import pandas as pd

AnyPlan = Plan | Sequence[Service]


@dataclass(frozen=True)
class Publisher:
    """A scenario's [gtfs] table. Only an export needs it, and the export checks it."""

    agency_name: str = ""
    agency_url: str = ""
    timezone: str = ""
    start_date: dt.date | None = None
    end_date: dt.date | None = None
    days: Sequence[str] = WEEK[:5]
    language: str = ""


@dataclass(frozen=True)
class Reference:
    """A named plan to compare with, and the figures that its source prints for it."""

    name: str
    plan: AnyPlan
    weights: Weights | None = None
    """The weights under which it was chosen."""
    printed: Mapping[str, float] = field(default_factory=dict)

    @property
    def paper_plan(self) -> Plan:
        """`plan`, for code that works on the paper's model alone."""
        return as_paper_plan(self.plan)


class Origin(NamedTuple):
    """How a scenario's demand was read, so that it can be read again across a column."""

    demands: tuple[Demand, ...]
    """As they were loaded: the scenario's own, and then each period's."""
    path: Path
    table: "pd.DataFrame | None"
    """The one that stood in for the demand file. Like the next two, it is `load_scenario`'s."""
    model: ModelName | None
    extra: int | None


class Fingerprint(NamedTuple):
    """What a saved result keeps of its scenario, to find it again and to see if it has changed."""

    path: str | None
    """Of the scenario file, in full. A bundled one has none, since its name finds it."""
    digests: Mapping[str, str]
    """Of that file and then of each that it names, by their paths from its folder."""


@dataclass(frozen=True, eq=False)
class Scenario:
    """Lines, demand, limits, baseline and weights. Vary it with `dataclasses.replace`."""

    name: str
    network: Network
    demand: Demand
    """With `periods`, their average hour, which is shown and never solved."""
    operation: Operation = field(default_factory=Operation)
    baseline: AnyPlan | None = None
    """The services that plans are compared with. None derives them from the demand."""
    weights: Weights = field(default_factory=Weights)
    references: tuple[Reference, ...] = ()
    periods: tuple[Period, ...] = ()
    """In the order of the day."""
    period: Period | None = None
    """The period that `for_period` took this scenario from."""
    publisher: Publisher = field(default_factory=Publisher)
    notes: tuple[str, ...] = ()
    """What was left out or assumed in reading the files."""
    readings: tuple[str, ...] = ()
    """How each file was understood."""
    files: tuple[Path, ...] = ()
    """The scenario file, and then the files that it names."""
    source: str = "scenario.toml"
    """The path or bundled name that loads this scenario."""
    warnings: tuple[str, ...] = ()
    """What in the files may have made the demand wrong. They go with every result."""
    model: ModelName | None = None
    """None becomes "paper" where the lines and the settings fit that model, or else "network"."""
    extra: Extra | None = None
    """The extra services that a search of the network model may add. None takes the defaults."""
    load_options: tuple[str, ...] = ()
    """The options that a command needs beside `source`, to load this scenario as it is."""
    costs: Costs | None = None
    """With prices, each plan also gets its operating cost and the value of the time it saves."""
    least_cost: bool = False
    """Whether a plan's score is its total cost over the baseline's, in place of the weighted."""
    uncapped: Operation | None = None
    """`operation` as it was before `with_caps`."""
    growth: float = 0.0
    """The share by which the demand has been scaled up already."""
    origin: Origin | None = field(default=None, repr=False)
    fingerprint: Fingerprint | None = field(default=None, repr=False, kw_only=True)
    """Of its files, as they were when they were read."""
    crowding: Crowding | None = field(default=None, kw_only=True)
    """With it, passengers mind standing, and some avoid a full train."""
    counts: Counts | None = field(default=None, repr=False, kw_only=True)
    """Of today's passengers. Only `check` uses them."""
    closed: Sequence[Sequence[str]] = field(default=(), kw_only=True)
    """For each closure, two stations and perhaps their line. It cuts back every plan."""

    def __post_init__(self) -> None:
        require_kind("network", self.network, Network)
        require_kind("demand", self.demand, Demand)
        require_kind("operation", self.operation, Operation)
        if self.extra is not None:
            require_kind("extra", self.extra, Extra, "Extra(most=...)")
        if self.crowding is not None:
            require_kind("crowding", self.crowding, Crowding, "Crowding(seats=...)")
            self.crowding.seats_of(self.operation, [line.name for line in self.network.lines])
        if self.costs is not None:
            require_kind("costs", self.costs, Costs)
        elif self.least_cost:
            raise InputError(
                f"{self.source}: the least cost needs prices, and none is assumed. Add a [costs] "
                f"table with currency, {', '.join(PRICES)}."
            )
        size = len(self.network.names)
        if self.demand.trips.shape != (size, size):
            raise InputError(
                f"demand has the shape {self.demand.trips.shape}. Give a row and a column for "
                f"each of the {size} stations."
            )
        object.__setattr__(self, "demand", self.demand.in_order_of(self.network))
        if not isinstance(self.baseline, Plan | None):
            object.__setattr__(self, "baseline", tuple_of("baseline", self.baseline, Service))
        require_kind("closed", self.closed, Sequence, 'pairs of stations, such as [["A", "B"]]')
        require_apart([(period.name, period.start_s, period.end_s) for period in self.periods])
        self._settle_model()
        if self.model == "paper":
            self._fit_to_paper()
        else:
            self._check_network()
            with located(f"{self.source}: "):
                baselines = [self.baseline, *(period.baseline for period in self.periods)]
                check_rules(self.network, self.operation, baselines, self.locks)
        if not isinstance(self.weights, Weights) or not self.weights.matches(
            Weights.scaled(self.weights)
        ):
            object.__setattr__(self, "weights", Weights.scaled(self.weights))

    @property
    def place(self) -> str:
        """How a message names this scenario."""
        return f"{self.source}, period {self.period.name!r}" if self.period else self.source

    @property
    def spread(self) -> Spread | None:
        """That of the demand. A day's periods all have the same column, values and share."""
        return (self.periods[0].demand if self.periods else self.demand).spread

    @property
    def baseline_is_derived(self) -> bool:
        """Whether the baseline, or that of some period, comes from the demand."""
        return not all(one.baseline for one in self.periods) if self.periods else not self.baseline

    @property
    def baseline_load_factor(self) -> float:
        """The load limit from which a baseline is derived. The caps of one run do not move it."""
        return (self.uncapped or self.operation).max_load_factor

    @property
    def caps(self) -> dict[str, Any]:
        """Those that `with_caps` changed, by their keys in `Operation`."""
        before = self.uncapped or self.operation
        values = {key: getattr(self.operation, key) for key in (*CAPS, *RULES)}
        return {key: value for key, value in values.items() if value != getattr(before, key)}

    @property
    def extra_allowed(self) -> Extra:
        """The extra services that a search may add, in either model."""
        return PAPER_EXTRA if self.model == "paper" else self.extra or Extra()

    @property
    def search_scope(self) -> str:
        """Which plans a search covers, in words that follow "plans"."""
        if self.model == "paper":
            return "with through trains"
        most = self.extra_allowed.most
        if not most:
            return "without extra services"
        services = "one extra service" if most == 1 else f"{most} extra services"
        express = " or as expresses" * self.extra_allowed.express
        return f"with up to {services} on the candidate routes{express}"

    @property
    def feels_crowding(self) -> bool:
        """Whether a full train costs its riders anything."""
        return self.crowding is not None and self.crowding.penalty > 0

    @property
    def line_seats(self) -> list[float]:
        """Those in a car of each line. It needs `crowding`."""
        assert self.crowding is not None
        return self.crowding.seats_of(self.operation, [line.name for line in self.network.lines])

    @cached_property
    def locks(self) -> Locks:
        """What no plan may change. Each period has its own."""
        return Locks(self.network, self.operation, self.baseline, self.closures)

    @cached_property
    def stated_services(self) -> list[Piece]:
        """Those that run in the baseline, cut back at any closure; or none, if it is derived."""
        running = routed_plan(self.network, self.baseline) if self.baseline else []
        return self.closures.cut_back(running)

    @cached_property
    def allowed_as_today(self) -> dict[RouteIdentity, int]:
        """The frequency of each service that `extra.allow_baseline` covers."""
        running = self.stated_services if self.extra_allowed.allow_baseline else []
        return {route.identity: one.frequency for one, route, _ in running if route.kind != "own"}

    @cached_property
    def closures(self) -> Closures:
        """`closed`, as sections."""
        return Closures(self.network, self.closed)

    @cached_property
    def section_hours(self) -> Floats:
        """The running time of each section."""
        operation = self.operation
        minutes = [
            60 * line.section_hours(operation.line_speed_kmh(n))
            for n, line in enumerate(self.network.lines)
        ]
        return self.network.shared_values(minutes, "running minutes") / 60

    @property
    def pair(self) -> LinePair:
        """`network`, for code that works on the paper's model alone."""
        if not isinstance(self.network, LinePair):
            raise TypeError("this is a scenario of the network model")
        return self.network

    def listed_plan(
        self, frequencies: Sequence[int], through: Sequence[str] | None, cars: Sequence[int]
    ) -> AnyPlan:
        """A plan in short form, as for `listed_services`. In the paper's model, all of it runs."""
        if self.model == "paper":
            return Plan.of(frequencies, through, cars)
        return listed_services(self.network, frequencies, through, cars)

    def for_period(self, name: str | None) -> "Scenario":
        """One period, as a scenario of its own. Without a name, the error lists them."""
        names = [period.name for period in self.periods]
        period = self.periods[period_number(name, names, self.source)]
        known = set(map(name_key, lockable_names(self.network, [period.baseline])))

        def with_own_locks(operation: Operation) -> Operation:
            lock = tuple(name for name in operation.lock or () if name_key(name) in known)
            return replace(operation, lock=lock) if operation.lock else operation

        return replace(
            self,
            name=f"{self.name}: {period.title}",
            operation=with_own_locks(self.operation),
            uncapped=self.uncapped and with_own_locks(self.uncapped),
            demand=period.demand,
            baseline=period.baseline,
            periods=(),
            period=period,
        )

    def single_demands(self) -> list["Scenario"]:
        """Each period as a scenario of its own; or this one, if it has no periods."""
        return [self.for_period(period.name) for period in self.periods] or [self]

    def with_weights(self, weights: Iterable[float] | None) -> "Scenario":
        """With other weights, scaled to sum to 1. None keeps these."""
        return self if weights is None else replace(self, weights=Weights.scaled(weights))

    def scored_by_cost(self, least_cost: bool) -> "Scenario":
        """With plans scored by their cost, or else by the weights."""
        return self if self.least_cost == least_cost else replace(self, least_cost=least_cost)

    def with_caps(self, caps: Mapping[str, Any]) -> "Scenario":
        """With other values for some of `CAPS` and `RULES`, and the same baseline."""
        operation = replace(self.operation, **caps)
        return replace(self, operation=operation, uncapped=self.uncapped or self.operation)

    def with_demands(self, change: Callable[[Demand], Demand]) -> "Scenario":
        """With what a function makes of the demand, and of each period's."""
        demand = change(self.demand)
        return replace(
            self,
            demand=demand,
            periods=tuple(replace(one, demand=change(one.demand)) for one in self.periods),
            period=replace(self.period, demand=demand) if self.period else None,
        )

    def in_network_model(self) -> "Scenario":
        """The same, with the option that loads it so if it is not by default."""
        if self.model == "network":
            return self
        flags = self.load_options
        options = dict(zip(flags[::2], flags[1::2], strict=True)) | {"--model": "network"}
        return replace(self, model="network", load_options=sum(options.items(), ()))

    def require_open(self) -> None:
        """Refuse a closure, for a study that plans every line anew."""
        if self.closed:
            raise InputError(
                f"{self.source} closes track, and closures work only in check, evaluate, improve, "
                "compare and timetable. Use one of those, or remove closed."
            )

    def _network_keys(self) -> list[str]:
        return [
            *self.operation.network_keys,
            *network_keys_of("Scenario", [self]),
            *network_keys_of("Network", [self.network]),
            *network_keys_of("Line", self.network.lines),
            *station_keys(self.network.lines),
        ]

    def _settle_model(self) -> None:
        keys = self._network_keys()
        services = () if isinstance(self.baseline, Plan | None) else self.baseline
        if any(service.stations for service in services):
            keys.append("services")  # where it is asked for, the paper's model may yet take them
        object.__setattr__(self, "model", choose_model(self.model, self.network.lines, keys))
        if self.model not in get_args(ModelName):
            raise InputError(f'model is {self.model!r}. Give "paper" or "network".')

    def _fit_to_paper(self) -> None:
        if keys := self._network_keys():
            raise InputError(
                f"the paper's model has no {' and no '.join(keys)}. Leave that out, or set "
                'model = "network".'
            )
        if not isinstance(self.network, LinePair):
            self._orient_lines()
        self.operation.require_through_service()
        if not isinstance(self.baseline, Plan | None):
            object.__setattr__(self, "baseline", Plan.from_services(self.pair, self.baseline))
        if isinstance(self.baseline, Plan) and self.baseline.through:
            raise InputError("the baseline runs through trains. Give an independent plan.")

    def _orient_lines(self) -> None:
        """A pair may turn a line round, and then the demand follows its stations."""
        if reason := unlike_a_pair(self.network.lines):
            raise InputError(
                f"{reason}. The paper's model needs two lines that share exactly one station. "
                'Set model = "network".'
            )
        pair = LinePair(*self.network.lines)
        order = [self.network.numbers[name] for name in pair.names]

        def reordered(demand: Demand) -> Demand:
            return demand.changed(lambda trips: trips[np.ix_(order, order)])

        periods = tuple(replace(one, demand=reordered(one.demand)) for one in self.periods)
        object.__setattr__(self, "network", pair)
        object.__setattr__(self, "demand", reordered(self.demand))
        object.__setattr__(self, "periods", periods)

    def _check_network(self) -> None:
        network = self.network
        if any(own.given() for own in self.operation.lines[len(network.lines) :]):
            raise InputError(
                f"operation.lines has {len(self.operation.lines)} entries. Give at most one for "
                f"each of the {len(network.lines)} line(s)."
            )
        self._check_stop_min()
        apart = np.isinf(network.least_sums(self.section_hours))
        stranded = self.demand.trips * apart
        if stranded.any():
            start, end = np.unravel_index(stranded.argmax(), stranded.shape)
            raise InputError(
                f"the demand has {stranded.sum():,.6g} trips an hour between parts that no track "
                f"joins, such as {stranded.max():,.6g} from {network.names[start]!r} to "
                f"{network.names[end]!r}. List each interchange under one name on all its lines, "
                "add the line that joins the parts, or remove those trips."
            )

    def _check_stop_min(self) -> None:
        stop_min = self.operation.stop_min
        longest_min = 60 * self.section_hours.max()
        if stop_min is None and self.extra_allowed.express:
            raise InputError(
                f"{self.source}: extra.express needs the time that a train saves by passing a "
                "station, which has no default. Give it under [operation], such as "
                "stop_min = 0.75 for 45 s."
            )
        if stop_min is not None and stop_min >= longest_min - TOLERANCE:
            raise InputError(
                f"{self.source}: operation.stop_min is {stop_min:g}, and even the longest section "
                f"takes only {longest_min:.3g} min. Give the minutes that a train saves by passing "
                "one station, such as 0.75 for 45 s."
            )


def require_scenario(value: object) -> None:
    """Refuse an argument that is no scenario, such as the name of one."""
    require_kind("the scenario", value, Scenario, "a Scenario, as load_scenario returns it")
