"""A scenario file's contents and its demand, put together as a `Scenario`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from throughrun_moo.domain.demand import Demand, OtherDemands, Values, check_variation
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.domain.periods import Period
from throughrun_moo.domain.scenario import Origin, Publisher, Scenario
from throughrun_moo.inputs.demand.keys import Query
from throughrun_moo.inputs.demand.likeness import Guess
from throughrun_moo.inputs.demand.reading import guess_unknown_names, read_demands
from throughrun_moo.inputs.scenario.across import (
    dated,
    mean_demands,
    mean_words,
    some_values,
    value_list,
)
from throughrun_moo.inputs.scenario.contents import ScenarioContents
from throughrun_moo.inputs.scenario.fingerprint import fingerprint_of
from throughrun_moo.inputs.scenario.model_choice import ModelArguments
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
    contents = ScenarioContents(os.fspath(path_or_name), ModelArguments(model, extra))
    queries = [replace(query, across=across) for query in contents.queries]
    found = _read_demands(contents, queries, demand)
    options = contents.arguments.options
    if across:
        demands = mean_demands(found, contents.period_names, across, values, contents.log)
        options += ("--across", across)
        if values is not None:
            options += ("--values", ",".join(value_list(values)))
    else:
        demands = [by_value.get("") for by_value in found]
    own, periods = _demand_and_periods(contents, demands)
    as_loaded = (own, *(period.demand for period in periods))
    origin = Origin(as_loaded, contents.path.absolute(), demand, model, extra)
    return _scenario(contents, own, periods, options, origin)


def load_across(
    source: str,
    period: str | None,
    column: str,
    *,
    model: ModelName | None = None,
    extra: int | None = None,
    values: Values = None,
) -> tuple[Scenario, OtherDemands]:
    """A scenario of one demand, and the demand under each value of a long table's column.

    `load_scenario(across=...)` gives a mean to plan for. This is for trying a given plan on each
    value, so it reads only one period, keeps the demand that `demand.where` selects, and leaves
    out the values that have no rows.

    Args:
        source: As `load_scenario` takes it.
        period: Which one, where the scenario has periods.
        column: The heading of the column.
        model: As `load_scenario` takes it.
        extra: As `load_scenario` takes it.
        values: Only these are returned. The scenario's own demand stays as it is.
    """
    contents = ScenarioContents(source, ModelArguments(model, extra))
    if contents.periods or period is not None:
        contents.keep_only(period)
    query = replace(contents.queries[0], generated=False)
    each_value = replace(query, across=column)
    where = {heading_key(name): wanted for name, wanted in query.keys.where.items()}
    if chosen := where.get(heading_key(column)):
        by_value, selected = _read_demands(contents, [each_value, query])
        demand = selected[""]
        own = f"{column} {', '.join(chosen)}"
    else:
        (by_value,) = _read_demands(contents, [each_value])
        demand = Demand.mean(list(by_value.values()))
        own = mean_words(column, list(by_value))
        contents.log.note(
            f"demand.where selects no {column}, so the plan is shown on their average."
        )
    scenario = _scenario(contents, *_demand_and_periods(contents, [dated(demand, column, own)]))
    if contents.periods:
        scenario = scenario.for_period(contents.periods[0].name)
    return scenario, OtherDemands(column, some_values(by_value, values), own)


def suggest_aliases(source: str, model: ModelName | None = None) -> list[Guess]:
    """Each unknown name in a scenario's demand, with its likeliest station; the least sure first.

    Args:
        source: As `load_scenario` takes it.
        model: As `load_scenario` takes it.
    """
    contents = ScenarioContents(source, ModelArguments(model))
    guesses = guess_unknown_names(contents.queries, contents.network, contents.log)
    return sorted(guesses, key=lambda guess: (guess.likeness, guess.name))


def _read_demands(
    contents: ScenarioContents, queries: list[Query], frame: "pd.DataFrame | None" = None
) -> list[dict[str, Demand]]:
    """The last step of reading, so all the problems are raised here."""
    problems = contents.problems
    with problems.gather():
        found = read_demands(queries, contents.network, contents.log, frame)
        if contents.disconnection and not problems:
            _require_trips_within_parts(contents, queries, found)
    if problems and contents.disconnection:
        problems.add(contents.disconnection)  # it may well be the cause of the others
    problems.raise_any()
    return found


def _require_trips_within_parts(
    contents: ScenarioContents, queries: list[Query], found: list[dict[str, Demand]]
) -> None:
    """Lines that no track joins are sound only if no trip goes between them."""
    log = contents.log
    demands = []
    for query, by_value in zip(queries, found, strict=True):
        for demand in by_value.values():
            demands.append(demand)
            try:
                contents.require_ways(demand)
            except InputError as error:
                file = f"{log.folder / query.keys.file}: " if query.keys.file else ""
                raise InputError(f"{query.label}{file}{error}") from None
    if not any(demand.basis == "estimated" for demand in demands):
        log.note(f"{contents.disconnection} If the lines do lie apart, nothing is wrong.")
    elif contents.model_choice.is_by_shape and len(contents.network.lines) == 2:
        raise InputError(
            f"{log.source}: an estimated demand cannot show that no trip goes between the two "
            'lines. If they do lie apart, confirm it with model = "network".'
        )
    else:
        log.warn(f"{contents.disconnection} The estimated demand has no trips between the parts.")


def _demand_and_periods(
    contents: ScenarioContents, demands: Sequence[Demand | None]
) -> tuple[Demand, list[Period]]:
    """The scenario's demand and its periods, from each query's demand. An hour may have none."""
    if not contents.periods:
        (only,) = filter(None, demands)
        return only, []
    periods = []
    skipped = []
    for spec, demand in zip(contents.periods, demands, strict=True):
        if demand is None:
            skipped.append(spec.name)
        else:
            periods.append(Period(spec.name, *spec.span, demand, contents.baselines[spec.name]))
    if not periods:
        raise InputError(
            f"{contents.log.source}: the demand has no rows in any hour of [hourly]. Check its "
            "start and end, and demand.where."
        )
    if skipped:
        rows = "rows that demand.where selects" if contents.periods[0].query.keys.where else "rows"
        contents.log.note(f"These hours have no {rows}, and get no period: {listing(skipped, 24)}.")
    first, *others = (period.demand.trips for period in periods)
    if others and all(np.array_equal(trips, first) for trips in others):
        contents.log.note("Every period has the same demand. Check what each one selects.")
    average = Demand.mean([p.demand for p in periods], [p.hours for p in periods])
    return average, periods


def _scenario(
    contents: ScenarioContents,
    demand: Demand,
    periods: Sequence[Period],
    options: tuple[str, ...] = (),
    origin: Origin | None = None,
) -> Scenario:
    log = contents.log
    readings = (reading.removeprefix(f"{log.folder}{os.sep}") for reading in log.readings)
    files = (contents.path, *dict.fromkeys(log.files))
    return Scenario(
        name=contents.keys.name or contents.path.stem,
        network=contents.network,
        demand=demand,
        operation=contents.operation,
        baseline=contents.baselines.get(None),
        weights=contents.weights,
        references=contents.references,
        periods=tuple(periods),
        publisher=Publisher(**contents.keys.gtfs.given()),
        notes=tuple(log.notes),
        warnings=tuple(log.warnings),
        readings=tuple(dict.fromkeys(readings)),
        files=files,
        source=contents.source,
        model=contents.model,
        extra=contents.extra,
        costs=contents.costs,
        crowding=contents.crowding,
        counts=contents.counts,
        closed=contents.closed,
        load_options=options or contents.arguments.options,
        origin=origin,
        fingerprint=fingerprint_of(files),
    )
