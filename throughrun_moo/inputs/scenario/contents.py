"""All of a scenario but its demand: the network, the operator's values and the stated plans."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.checks import check_number
from throughrun_moo.domain.counts import Counts
from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError, Problems, listing, located
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.objectives import USUAL_OBJECTIVES, Weights
from throughrun_moo.domain.operation import Costs, Crowding, Operation, Overrides
from throughrun_moo.domain.periods import period_number
from throughrun_moo.domain.plans.closures import find_stretch
from throughrun_moo.domain.plans.services import Extra
from throughrun_moo.domain.scenario import AnyPlan, Reference, Scenario
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.track.lines import Line, Link, colour_code
from throughrun_moo.domain.track.network import Network
from throughrun_moo.inputs.counts import read_counts
from throughrun_moo.inputs.demand.keys import DemandKeys, Query
from throughrun_moo.inputs.scenario.extending import Layer, read_layers
from throughrun_moo.inputs.scenario.file import locate
from throughrun_moo.inputs.scenario.model_choice import ModelArguments, ModelChoice
from throughrun_moo.inputs.scenario.operation import operation_of
from throughrun_moo.inputs.scenario.periods import PeriodSpec, period_specs
from throughrun_moo.inputs.scenario.plans import PlanReader, require_one_form
from throughrun_moo.inputs.scenario.schema import (
    BaselineKeys,
    CostKeys,
    ExtraKeys,
    parse_keys,
)
from throughrun_moo.inputs.services import read_candidates
from throughrun_moo.inputs.stations.cautions import (
    direction_warnings,
    label_notes,
    namesake_warnings,
    near_miss_notes,
    split_advice,
)
from throughrun_moo.inputs.stations.reading import StationKeys, read_lines
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import opened
from throughrun_moo.inputs.tables.keys import Keys, file_table, setting
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import TableSpec

_COUNTED_HOURS = (0.01, 100_000)


class ScenarioContents:
    """Everything is read at once. Problems wait, so that all are reported together.

    They are raised here only if the demand cannot be read without mending them.

    Args:
        source: The path or bundled name of the scenario.
        arguments: What the caller sets over its keys.
    """

    def __init__(self, source: str, arguments: ModelArguments) -> None:
        self.path = locate(source)
        self.source = source
        self.arguments = arguments
        self.log = Log(source, self.path.parent)
        self.problems = problems = Problems()
        layers = read_layers(self.path, self.log)
        document = layers[0].document
        self.keys = keys = parse_keys(document, source, problems)
        if bases := [layer.path for layer in layers[1:]]:
            self.log.files += bases
            self.log.readings.append(f"{self.path} extends {' and then '.join(map(str, bases))}.")
            self.log.source = source = f"{source} (which extends {bases[0]})"
        self.model_choice = ModelChoice(document, keys.model, arguments)
        with problems.gather(f"{source}: "):
            self.model_choice.require_keys_fit()

        self._stations_file = ""
        self._is_track_known = False
        lines: Sequence[Line] = ()
        network = None
        with problems.gather():
            lines = self._lines()
            network = self._network(lines)
        self.model = self.model_choice.model(lines)

        names = [line.name for line in lines]
        self.operation = Operation()
        self._is_operation_known = False
        with problems.gather(f"{source}, "):
            self.operation = operation_of(keys, names, self.model)
            self._is_operation_known = True
        with problems.gather(f"{source}, [crowding]: "):
            self.crowding = self._crowding(names)
        with problems.gather(f"{source}, [weights]: "):
            self.weights = _weights(keys.weights)
        with problems.gather(f"{source}, [costs]: "):
            self.costs = _costs(keys.costs)
        self.periods: list[PeriodSpec] = []
        with problems.gather(f"{source}, "):
            self.periods = period_specs(keys)

        plans = PlanReader(network, self.log) if network and self._is_track_known else None
        self.baselines = self._baselines(plans)
        """By the name of each period, or under None if there are none."""
        self.references = self._references(plans) if plans else ()
        with problems.gather():
            self.extra = self._extra(network if plans else None)
        with problems.gather():
            self.counts = self._counts(network) if network else None
        if network is None or (not self.periods and (keys.periods or keys.hourly)):
            problems.raise_any()
        assert network is not None
        self.network = network
        self.closed = self._closed(layers)
        for note in label_notes(network):
            self.log.note(f"{self._stations_file}: {note}")
        self.disconnection = self._check_track()
        """What to tell the user if no track joins some of the lines."""

    @property
    def queries(self) -> list[Query]:
        """The demand to read: for each period, or for the one hour."""
        return [period.query for period in self.periods] or [Query(self.keys.demand)]

    @property
    def period_names(self) -> list[str]:
        """In the order of the day."""
        return [period.name for period in self.periods]

    def keep_only(self, period: str | None) -> None:
        """Drop the other periods. Without a name, the error lists them."""
        self.problems.raise_any()
        number = period_number(period, self.period_names, self.log.source)
        self.periods = [self.periods[number]]

    def require_ways(self, demand: Demand) -> None:
        """Refuse a demand with trips that no track joins, or track that cannot be timed."""
        speeds = [Overrides(speed_kmh=own.speed_kmh) for own in self.operation.lines]
        operation = Operation(speed_kmh=self.operation.speed_kmh, lines=tuple(speeds))
        Scenario("", self.network, demand, operation, model="network")

    def _lines(self) -> list[Line]:
        known = _names_in(self.keys.demand, self.log)
        self._stations_file, lines = read_lines(self.keys.stations, self.log, known)
        apart = {name_key(name) for name, own in self.keys.lines.items() if own.separate_track}
        colours = self._colours()
        completed = []
        for line in lines:
            key = name_key(line.name)
            completed.append(replace(line, separate_track=key in apart, colour=colours.get(key)))
        return completed

    def _colours(self) -> dict[str, str]:
        """By the `name_key` of each line that states one."""
        colours = {}
        for name, own in self.keys.lines.items():
            if own.colour is not None:
                with self.problems.gather(f'{self.log.source}, [lines."{name}"]: '):
                    colours[name_key(name)] = colour_code(own.colour)
        return colours

    def _network(self, lines: Sequence[Line]) -> Network:
        """Where links are faulty, the network without them still serves to read the demand."""
        with located(f"{self._stations_file}: "):
            self.model_choice.require_lines_fit(lines)
            is_paper = self.model_choice.model(lines) == "paper"
            network = LinePair(*lines) if is_paper else Network(tuple(lines))
        links = self.keys.links
        with self.problems.gather(f"{self.log.source}, "):
            if links == "all" and not is_paper:
                network = replace(network, links="all")
            elif isinstance(links, list) and not is_paper:
                network = replace(network, links=[Link(**link.given()) for link in links])
            self._is_track_known = True
        return network

    def _check_track(self) -> str | None:
        if self.model == "paper":
            return None
        lines = self.network.lines
        place = self._stations_file
        if reason := self.model_choice.reason(lines):
            self.log.readings.insert(0, f"{self.path}: the network model, since {reason}.")
        if self._is_operation_known:
            has_speeds = any(own.speed_kmh for own in self.operation.lines)
            speeds = f", with the speeds in {self.log.source}" if has_speeds else ""
            with self.problems.gather(f"{place}{speeds}: "):
                # A scenario checks the running times of shared sections, whatever its demand.
                size = len(self.network.names)
                self.require_ways(Demand(np.zeros((size, size))))
        for warning in (*direction_warnings(lines), *namesake_warnings(lines)):
            self.log.warn(f"{place}: {warning}")
        if advice := split_advice(self.network):
            return f"{place}: {advice}"
        for note in near_miss_notes(lines):
            self.log.note(f"{place}: {note}")
        return None

    def _closed(self, layers: Sequence[Layer]) -> tuple[tuple[str, ...], ...]:
        """Each with its line. A line that a variant adds beside a closure is its replacement."""
        if not self.keys.closed:
            return ()
        older = _lines_of_base(layers, self.log)
        lines = [line for line in self.network.lines if name_key(line.name) in older]
        found = []
        for number, names in enumerate(self.keys.closed, start=1):
            with self.problems.gather(f"{self.log.source}, closed[{number}]: "):
                stretch = find_stretch(self.network, names, lines)
                found.append((stretch.start, stretch.end, stretch.line))
        return tuple(found)

    def _crowding(self, line_names: Sequence[str]) -> Crowding | None:
        if self.keys.crowding is None:
            seated = [name for name, own in self.keys.lines.items() if own.seats is not None]
            if seated and not self.problems:
                self.log.warn(
                    f"{self.log.source}: the seats of {listing(seated)} are not used, since "
                    "crowding is not counted. Add a [crowding] table."
                )
            return None
        crowding = Crowding(**self.keys.crowding.given())
        if self._is_operation_known:
            crowding.seats_of(self.operation, line_names)
        return crowding

    def _baselines(self, plans: PlanReader | None) -> dict[str | None, AnyPlan | None]:
        stated: list[tuple[str | None, str, BaselineKeys]]
        stated = [(period.name, period.query.label, period.baseline) for period in self.periods]
        found: dict[str | None, AnyPlan | None] = {}
        for name, label, keys in stated or [(None, "", self.keys.baseline)]:
            place = f"{self.log.source}, {label}[baseline]: "
            with self.problems.gather():
                with located(place):
                    require_one_form(keys, self.operation)
                if plans:
                    found[name] = plans.baseline(keys, self.operation, place)
        return found

    def _references(self, plans: PlanReader) -> tuple[Reference, ...]:
        found = []
        for keys in self.keys.references:
            with self.problems.gather():
                found.append(plans.reference(keys))
        return tuple(found)

    def _extra(self, network: Network | None) -> Extra | None:
        if self.keys.extra is None and self.arguments.extra is None:
            return None
        keys = self.keys.extra or ExtraKeys()
        plain = {"most", "short_turns", "through", "allow_baseline", "express"}
        stated = keys.model_dump(include=plain, exclude_unset=True)
        extra = Extra()
        with self.problems.gather(f"{self.log.source}, [extra]: "):
            extra = Extra(**stated)
        if self.arguments.extra is not None:
            extra = replace(extra, most=self.arguments.extra)
        if keys.candidates is None or network is None:
            return extra
        if not (extra.short_turns and extra.through):
            self.log.note(
                f"{self.log.source}: extra.candidates lists the routes, so extra.short_turns and "
                "extra.through are not used."
            )
        spec = TableSpec("extra.candidates", keys.candidates, self.log)
        return replace(extra, candidates=read_candidates(spec, network))

    def _counts(self, network: Network) -> Counts | None:
        keys = self.keys.counts
        if keys is None:
            return None
        problems = Problems()
        check_number(problems, "hours", keys.hours, *_COUNTED_HOURS)
        if not keys.file:
            problems.add('there is no file. Name the table, such as file = "counts.csv".')
        period = None
        with problems.gather():
            period = self._counted_period(keys.period)
        with located(f"{self.log.source}, [counts]: "):
            problems.raise_any()
        return Counts(read_counts(TableSpec("counts", keys, self.log), network, keys.hours), period)

    def _counted_period(self, name: str | None) -> str | None:
        names = self.period_names
        if name is None and len(names) > 1:
            raise InputError(
                "the scenario has periods. Say in which the counts were taken, such as "
                f"{setting('period', names[0])}. They are {listing(names, 30)}."
            )
        if names:
            return names[0 if name is None else period_number(name, names, "the scenario")]
        if name is not None and not (self.keys.periods or self.keys.hourly):
            raise InputError(f"period is {name!r}, and the scenario has none. Remove that key.")
        return None


def _lines_of_base(layers: Sequence[Layer], log: Log) -> set[str]:
    """The `name_key` of each line in the nearest base with other stations, if there is one."""
    own, *others = (layer.document.get("stations") for layer in layers)
    with suppress(InputError):
        for stated in others:
            if stated and stated != own:
                keys = StationKeys.model_validate(file_table(stated))
                _, lines = read_lines(keys, Log(log.source, log.folder))
                return {name_key(line.name) for line in lines}
    return set()


def _names_in(keys: DemandKeys, log: Log) -> str:
    """The start of the demand file, if it is Unicode: its names can settle the station file's."""
    with suppress(InputError), opened(log.folder / keys.file) as stream:
        sample = stream.read(2**15)
        return encoding.decoded(sample, "utf-8") or encoding.decoded(sample, "utf-16") or ""
    return ""


def _costs(keys: CostKeys | None) -> Costs | None:
    if keys is None:
        return None
    given = keys.given()
    if missing := [name for name in CostKeys.model_fields if name not in given]:
        raise InputError(
            f"there is no {listing(missing)}. Give the currency and all four prices, since none "
            "is assumed; 0 leaves one out."
        )
    return Costs(**given)


def _weights(keys: Keys) -> Weights:
    given = keys.given()
    missing = [one.weight for one in USUAL_OBJECTIVES if one.weight not in given]
    if given and missing:
        raise InputError(
            f"there is no weight for {listing(missing)}. Give all four; 0 ignores one."
        )
    return Weights.scaled(Weights(**given))
