"""The periods that a scenario file lists or generates, before their demand is read."""

from dataclasses import dataclass

from throughrun_moo.domain.clock import HOUR_S, clock, parse_clock, time_span
from throughrun_moo.domain.errors import InputError, Problems, located
from throughrun_moo.domain.periods import require_apart
from throughrun_moo.inputs.demand.keys import DemandKeys, Query
from throughrun_moo.inputs.scenario.schema import BaselineKeys, HourlyKeys, ScenarioKeys
from throughrun_moo.inputs.tables.headers import heading_key


@dataclass(frozen=True)
class PeriodSpec:
    """A period, with the keys of its demand and of its baseline."""

    name: str
    span: tuple[int, int]
    query: Query
    baseline: BaselineKeys


def period_specs(keys: ScenarioKeys) -> list[PeriodSpec]:
    """The periods of [[periods]] and of [hourly], in the order of the day."""
    problems = Problems()
    periods = []
    for own in keys.periods:
        label = f"period {own.name!r}: "
        with problems.gather(label):
            span = time_span(parse_clock("start", own.start), parse_clock("end", own.end))
            query = Query(_merged(keys.demand, own.demand), label, span)
            periods.append(
                PeriodSpec(own.name, span, query, _baseline(keys.baseline, own.baseline))
            )
    if keys.hourly:
        with problems.gather("[hourly]: "):
            periods += _hours(keys.hourly, keys.demand, keys.baseline)
    problems.raise_any()
    periods.sort(key=lambda period: period.span)
    with located("periods: "):
        require_apart([(period.name, *period.span) for period in periods])
    return periods


def _merged(general: DemandKeys, own: DemandKeys) -> DemandKeys:
    """A period's keys replace the general ones, and its `where` does so column by column."""
    columns = set(map(heading_key, own.where))
    where = {name: v for name, v in general.where.items() if heading_key(name) not in columns}
    return general.model_copy(update=own.given() | {"where": where | own.where})


def _baseline(general: BaselineKeys, own: BaselineKeys) -> BaselineKeys:
    """A period's keys replace the general ones, and all of them if either has a services table."""
    if own.given() and (own.services or general.services):
        return own
    return general.model_copy(update=own.given())


def _hours(keys: HourlyKeys, demand: DemandKeys, baseline: BaselineKeys) -> list[PeriodSpec]:
    start, end = time_span(parse_clock("start", keys.start), parse_clock("end", keys.end))
    if (end - start) % HOUR_S:
        raise InputError(f"{keys.start} to {keys.end} is no whole number of hours. Move the end.")
    if demand.window:
        raise InputError("demand.window would cut the hours short. Use start and end here instead.")
    if keys.column:
        demand = demand.model_copy(update={"columns": demand.columns | {"time": [keys.column]}})
    hours = []
    for begins in range(start, end, HOUR_S):
        span = (begins, begins + HOUR_S)
        query = Query(demand, period=span, generated=True)
        hours.append(PeriodSpec(clock(begins), span, query, baseline))
    return hours
