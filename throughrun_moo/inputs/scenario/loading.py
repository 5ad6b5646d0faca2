"""A scenario's parts and its demand, put together as a `Scenario`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from throughrun_moo.domain.demand import Demand, Values, check_variation
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.domain.periods import Period, period_number
from throughrun_moo.domain.scenario import Origin, Publisher, Scenario
from throughrun_moo.inputs.demand.keys import Query
from throughrun_moo.inputs.demand.reading import read_demands
from throughrun_moo.inputs.scenario.across import mean_demands, value_list
from throughrun_moo.inputs.scenario.contents import ScenarioContents
from throughrun_moo.inputs.scenario.model_choice import ModelArguments
from throughrun_moo.inputs.scenario.periods import PeriodSpec
from throughrun_moo.inputs.tables.headers import heading_key

if TYPE_CHECKING:
    import pandas as pd


def load_scenario(
    path_or_name: str | os.PathLike[str],
    *,
    demand: "pd.DataFrame | None" = None,
    model: ModelName | None = None,
    extra: int | None = None,
    across: str | None = None,
    values: Values = None,
) -> Scenario:
    """Read a scenario and the files that it names.

    Args:
        path_or_name: A scenario file, a folder that holds scenario.toml, or a bundled name.
        demand: Stands in for the demand file, in any form that the file could have.
        model: "paper" or "network", in place of the file's `model` and of the default.
        extra: The most extra services, in place of `extra.most`. It implies the network model.
        across: A column of the demand table, such as the date. The demand is then the mean over
            its values, and a feasible plan keeps the load limit on each of them.
        values: Only these, as a list or as text such as "2025-08-11..2025-08-14,2025-08-18".
    """
    check_variation(across, values)
    parts = ScenarioContents(os.fspath(path_or_name), ModelArguments(model, extra))
    queries = [slot.query for slot in parts.slots] or [Query(parts.keys.demand)]
    found = _demands(parts, [replace(query, across=across) for query in queries], demand)
    options = parts.arguments.options
    demands = [by_value.get("") for by_value in found]
    if across:
        names = [slot.name for slot in parts.slots]
        demands = mean_demands(found, names, across, values, parts.log)
        options += ("--across", across)
        options += ("--values", ",".join(value_list(values))) if values is not None else ()
    own, periods = _whole(parts, demands)
    again = partial(load_scenario, parts.path.absolute(), demand=demand, model=model, extra=extra)
    origin = Origin((own, *(period.demand for period in periods)), again)
    return _scenario(parts, own, periods, options, origin)


def _whole(
    parts: ScenarioContents, demands: Sequence[Demand | None]
) -> tuple[Demand, list[Period]]:
    """The scenario's demand and its periods, from each slot's demand. An hour may have none."""
    if not parts.slots:
        (only,) = filter(None, demands)
        return only, []
    pairs = list(zip(parts.slots, demands, strict=True))
    periods = [_period(parts, slot, demand) for slot, demand in pairs if demand]
    if not periods:
        raise InputError(
            f"{parts.log.source}: the demand has no rows in any hour of [hourly]. Check its "
            "start and end, and demand.where."
        )
    if skipped := [slot.name for slot, demand in pairs if not demand]:
        parts.log.note(f"These hours have no rows, and get no period: {listing(skipped, 24)}.")
    first, *others = (period.demand.trips for period in periods)
    if others and all(np.array_equal(trips, first) for trips in others):
        parts.log.note("Every period has the same demand. Check what each one selects.")
    average = Demand.mean([p.demand for p in periods], [p.hours for p in periods])
    return average, periods


def load_across(
    source: str,
    period: str | None,
    column: str,
    *,
    model: ModelName | None = None,
    extra: int | None = None,
) -> tuple[Scenario, dict[str, Demand]]:
    """A scenario of one demand, and the demand under each value of a long table's column.

    Args:
        source: As `load_scenario` takes it.
        period: Which one, where the scenario has periods.
        column: The heading of the column.
        model: As `load_scenario` takes it.
        extra: As `load_scenario` takes it.
    """
    parts = ScenarioContents(source, ModelArguments(model, extra))
    slot = None
    if parts.slots or period is not None:
        parts.problems.raise_any()
        names = [slot.name for slot in parts.slots]
        slot = parts.slots[period_number(period, names, source)]
    query = replace(slot.query, generated=False) if slot else Query(parts.keys.demand)
    selected = heading_key(column) in map(heading_key, query.keys.where)
    by_value, *own = _demands(parts, [replace(query, across=column), *[query] * selected])
    demand = own[0][""] if own else Demand.mean(list(by_value.values()))
    if not own:
        parts.log.note(f"demand.where selects no {column}, so the plan is shown on their average.")
    if slot is None:
        return _scenario(parts, demand), by_value
    scenario = _scenario(parts, demand, [_period(parts, slot, demand)])
    return scenario.for_period(slot.name), by_value


def _demands(
    parts: ScenarioContents, queries: list[Query], frame: "pd.DataFrame | None" = None
) -> list[dict[str, Demand]]:
    """The last step of reading, so all the problems are raised here."""
    problems = parts.problems
    with problems.gather():
        found = read_demands(queries, parts.network, parts.log, frame)
        if parts.split and not problems:
            _require_trips_within_parts(parts, queries, found)
    if problems and parts.split:
        problems.add(parts.split)  # it may well be the cause of the others
    problems.raise_any()
    return found


def _require_trips_within_parts(
    parts: ScenarioContents, queries: list[Query], found: list[dict[str, Demand]]
) -> None:
    """Lines that no track joins are sound only if no trip goes between them."""
    log = parts.log
    demands = []
    for query, by_value in zip(queries, found, strict=True):
        for demand in by_value.values():
            demands.append(demand)
            try:
                Scenario("", parts.network, demand, parts.operation, model="network")
            except InputError as error:
                file = f"{log.folder / query.keys.file}: " * bool(query.keys.file)
                raise InputError(f"{query.label}{file}{error}") from None
    if not any(demand.basis == "estimated" for demand in demands):
        log.note(f"{parts.split} If the lines do lie apart, nothing is wrong.")
    elif parts.choice.is_by_shape and len(parts.network.lines) == 2:
        raise InputError(
            f"{log.source}: an estimated demand cannot show that no trip goes between the two "
            'lines. If they do lie apart, confirm it with model = "network".'
        )
    else:
        log.warn(f"{parts.split} The estimated demand has no trips between the parts.")


def _period(parts: ScenarioContents, slot: PeriodSpec, demand: Demand) -> Period:
    return Period(slot.name, *slot.span, demand, parts.baselines[slot.name])


def _scenario(
    parts: ScenarioContents,
    demand: Demand,
    periods: Sequence[Period] = (),
    options: tuple[str, ...] = (),
    origin: Origin | None = None,
) -> Scenario:
    log = parts.log
    readings = (reading.removeprefix(f"{log.folder}{os.sep}") for reading in log.readings)
    return Scenario(
        name=parts.keys.name or parts.path.stem,
        network=parts.network,
        demand=demand,
        operation=parts.operation,
        baseline=parts.baselines.get(None),
        weights=parts.weights,
        references=parts.references,
        periods=tuple(periods),
        publisher=Publisher(**parts.keys.gtfs.given()),
        notes=tuple(log.notes),
        warnings=tuple(log.warnings),
        readings=tuple(dict.fromkeys(readings)),
        files=(parts.path, *dict.fromkeys(log.files)),
        source=log.source,
        model=parts.model,
        extra=parts.extra,
        costs=parts.costs,
        load_options=options or parts.arguments.options,
        origin=origin,
    )
