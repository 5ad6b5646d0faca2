"""A scenario file and the files that it names, read into a `Scenario`."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError, Problems, listing, located, suggestion
from throughrun_moo.domain.line_pair import LinePair
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.operation import Operation, Overrides
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.publisher import Publisher
from throughrun_moo.domain.scenario import Period, Reference, Scenario, period_number
from throughrun_moo.domain.weights import Weights
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.demand.query import Query
from throughrun_moo.inputs.demand.reading import read_demands
from throughrun_moo.inputs.scenario import schema
from throughrun_moo.inputs.scenario.file import locate, read_document
from throughrun_moo.inputs.scenario.periods import Slot, slots_of
from throughrun_moo.inputs.scenario.stations import read_network
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import opened
from throughrun_moo.inputs.tables.headers import heading_key
from throughrun_moo.inputs.tables.log import Log

if TYPE_CHECKING:
    import pandas as pd


def load_scenario(
    path_or_name: str | os.PathLike[str], *, demand: "pd.DataFrame | None" = None
) -> Scenario:
    """Read a scenario file, a folder that holds scenario.toml, or a bundled scenario by name.

    `demand` stands in for the demand file, in any form that the file could have.
    """
    loader = _Loader(os.fspath(path_or_name))
    found = loader.read(
        [slot.query for slot in loader.slots] or [Query(loader.keys.demand)], demand
    )
    if not loader.slots:
        return loader.scenario(found[0][""])
    pairs = list(zip(loader.slots, found, strict=True))
    periods = [loader.period(slot, demands[""]) for slot, demands in pairs if demands]
    if not periods:
        raise InputError(
            f"{loader.log.source}: the demand has no rows in any hour of [hourly]. Check its "
            "start and end, and demand.where."
        )
    if skipped := [slot.name for slot, demands in pairs if not demands]:
        loader.log.note(f"These hours have no rows, and get no period: {listing(skipped, 24)}.")
    if len(periods) > 1 and all(
        np.array_equal(p.demand.trips, periods[0].demand.trips) for p in periods
    ):
        loader.log.note("Every period has the same demand. Check what each one selects.")
    return loader.scenario(
        Demand.mean([p.demand for p in periods], [p.hours for p in periods]), periods
    )


def load_across(source: str, period: str | None, column: str) -> tuple[Scenario, dict[str, Demand]]:
    """A scenario of one demand, and the demand under each value of a long table's column."""
    loader, slot = _Loader(source), None
    if loader.slots or period is not None:
        loader.problems.raise_any()
        slot = loader.slots[period_number(period, [slot.name for slot in loader.slots], source)]
    query = replace(slot.query, generated=False) if slot else Query(loader.keys.demand)
    selected = heading_key(column) in map(heading_key, query.keys.where)
    by_value, *own = loader.read([replace(query, across=column), *[query] * selected])
    demand = own[0][""] if own else Demand.mean(list(by_value.values()))
    if not own:
        loader.log.note(f"demand.where selects no {column}, so the plan is shown on their average.")
    if slot:
        return loader.scenario(demand, [loader.period(slot, demand)]).for_period(
            slot.name
        ), by_value
    return loader.scenario(demand), by_value


class _Loader:
    """Reads all but the demand at once. Problems wait, so that all are reported together."""

    def __init__(self, source: str) -> None:
        self._path = locate(source)
        self.log, self.problems = log, problems = Log(source, self._path.parent), Problems()
        self.keys = keys = schema.parse(read_document(self._path, log), source, problems)
        self._parts: dict[str, Any] = {"operation": Operation()}
        self.slots: list[Slot] = []
        parts = self._parts
        with problems.gather():
            parts["network"] = read_network(keys.stations, log, _names_in(keys.demand, log))
        with problems.gather(f"{source}, "):
            parts["operation"] = _operation(keys, parts.get("network"))
        with problems.gather(f"{source}, [weights]: "):
            parts["weights"] = _weights(keys.weights)
        with problems.gather(f"{source}, "):
            self.slots = slots_of(keys)
        for own, label in [(s.baseline, s.query.label) for s in self.slots] or [
            (keys.baseline, "")
        ]:
            with problems.gather(f"{source}, {label}[baseline]: "):
                _baseline(own, parts["operation"])
        if "network" not in parts or (not self.slots and (keys.periods or keys.hourly)):
            problems.raise_any()
        with problems.gather(f"{source}, "):
            parts["references"] = tuple(_reference(r, parts["network"]) for r in keys.references)

    def read(
        self, queries: list[Query], frame: "pd.DataFrame | None" = None
    ) -> list[dict[str, Demand]]:
        with self.problems.gather():
            found = read_demands(queries, self._parts["network"], self.log, frame)
        self.problems.raise_any()
        return found

    def period(self, slot: Slot, demand: Demand) -> Period:
        return Period(
            slot.name, *slot.span, demand, _baseline(slot.baseline, self._parts["operation"])
        )

    def scenario(self, demand: Demand, periods: Sequence[Period] = ()) -> Scenario:
        path, log = self._path, self.log
        readings = (reading.removeprefix(f"{path.parent}{os.sep}") for reading in log.readings)
        return Scenario(
            name=self.keys.name or path.stem,
            demand=demand,
            baseline=None if periods else _baseline(self.keys.baseline, self._parts["operation"]),
            periods=tuple(periods),
            publisher=Publisher(**self.keys.gtfs.given()),
            notes=tuple(log.notes),
            warnings=tuple(log.warnings),
            readings=tuple(dict.fromkeys(readings)),
            files=(path, *dict.fromkeys(log.files)),
            source=log.source,
            **self._parts,
        )


def _names_in(keys: DemandKeys, log: Log) -> str:
    """The start of the demand file, if it is Unicode: its names can settle the station file's."""
    with suppress(InputError), opened(log.folder / keys.file) as stream:
        sample = stream.read(2**15)
        return encoding.decoded(sample, "utf-8") or encoding.decoded(sample, "utf-16") or ""
    return ""


def _operation(keys: schema.ScenarioKeys, network: LinePair | None) -> Operation:
    problems, lines, through = Problems(), [Overrides(), Overrides()], Overrides()
    names = [line.name for line in network.lines] if network else []
    sides = {name_key(name): side for side, name in enumerate(names)}
    for name, own in keys.lines.items():
        with problems.gather(f'[lines."{name}"]: '):
            overrides = Overrides(**own.given())
            if name_key(name) in sides:
                lines[sides.pop(name_key(name))] = overrides
            elif network:
                raise InputError(
                    f"no line has this name, or it has a table already.{suggestion(name, names)} "
                    f"Give at most one table for each of {listing(names)}."
                )
    with problems.gather("[through]: "):
        through = Overrides(**keys.through.given())
    with problems.gather(
        "[operation] with [lines] and [through]: "
        if keys.lines or through.given()
        else "[operation]: "
    ):
        operation = Operation(**keys.operation.given(), lines=tuple(lines), through=through)
    problems.raise_any()
    return operation


def _weights(keys: schema.WeightKeys) -> Weights:
    given = keys.given()
    if missing := [name for name in Weights._fields if given and name not in given]:
        raise InputError(
            f"there is no weight for {listing(missing)}. Give all four; 0 ignores one."
        )
    return Weights.scaled(Weights(**given))


def _baseline(keys: schema.BaselineKeys, operation: Operation) -> Plan | None:
    if keys.frequencies is None:
        if keys.formations is not None:
            raise InputError("frequencies is missing. Give today's trains an hour, as in [19, 22].")
        return None
    if keys.formations is None and any(len(r.formations) > 1 for r in operation.rules[:2]):
        raise InputError("formations is missing. Give today's cars per train, as in [6, 6].")
    return Plan.of(
        keys.frequencies, None, keys.formations or [r.formations[0] for r in operation.rules[:2]]
    )


def _reference(keys: schema.ReferenceKeys, network: LinePair) -> Reference:
    with located(f"reference {keys.name!r}: "):
        through = network.through_route(*keys.through) if keys.through else None
        weights = None if keys.weights is None else Weights.scaled(keys.weights)
        plan = Plan.of(keys.frequencies, through, keys.cars)
    printed = keys.printed.given()
    if {"wait_h", "transfer_h"} <= printed.keys():
        printed.setdefault("time_h", printed["wait_h"] + printed["transfer_h"])
    return Reference(keys.name, plan, weights, printed)
