"""A scenario on other demand: the values of a column, or a later year's."""

from collections.abc import Sequence
from dataclasses import replace

from throughrun_moo.domain.bounds import check_number
from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError, Problems
from throughrun_moo.domain.scenario import Scenario

Values = str | Sequence[object] | None
"""Some values of a column, or ranges such as `A..B`: in a list, or with commas between them."""

_LEAST_HOLD = 0.001
_GROWTH_RANGE = (-0.99, 100)


def varied(
    scenario: Scenario,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
) -> Scenario:
    """The scenario that a search is asked for. The arguments are those of `solve_weighted`."""
    check_variation(across, values, hold, growth)
    if across:
        scenario = _read_across(scenario, across, values)
    if hold is not None:
        if scenario.spread is None:
            raise InputError("--hold is a share of the values of --across. Add --across COLUMN.")
        scenario = scenario.with_demands(lambda demand: _held(demand, hold))
    return _grown(scenario, growth) if growth else scenario


def on_mean_alone(scenario: Scenario) -> Scenario:
    """With the load limit on the mean demand, and on none of the values behind it."""
    return scenario.with_demands(lambda demand: replace(demand, spread=None))


def check_variation(
    across: str | None, values: Values, hold: float | None = None, growth: float | None = None
) -> None:
    """Refuse the arguments of `varied` that no scenario could take."""
    problems = Problems()
    is_given = across is not None or values is not None
    if is_given and not (across and isinstance(across, str)):
        problems.add("--across names no column. Give one, as in --across Date.")
    if hold is not None:
        check_number(problems, "--hold, as a share,", hold, _LEAST_HOLD, 1)
    if growth is not None:
        check_number(problems, "--growth, as a share,", growth, *_GROWTH_RANGE)
    problems.raise_any()


def scaled(demand: Demand, growth: float) -> Demand:
    """With all its trips grown by a share, and a note that says so."""
    factor = 1 + growth
    grown = replace(demand.changed(lambda trips: factor * trips), dropped=factor * demand.dropped)
    return grown.noted(f"All trips are scaled by {100 * growth:+g}%.")


def _held(demand: Demand, hold: float) -> Demand:
    return replace(demand, spread=demand.spread and replace(demand.spread, hold=float(hold)))


def _grown(scenario: Scenario, growth: float) -> Scenario:
    total = scenario.growth + growth + scenario.growth * growth
    return replace(
        scenario.with_demands(lambda demand: scaled(demand, growth)),
        growth=total,
        load_options=(*scenario.load_options, "--growth", f"{100 * total:.10g}%"),
    )


def _read_across(scenario: Scenario, column: str, values: Values) -> Scenario:
    """With the demand of its files, read anew. All else stays as the caller has made it."""
    origin = scenario.origin
    demands = (scenario.demand, *(period.demand for period in scenario.periods))
    if origin is None or not set(demands) <= set(origin.demands):
        raise InputError(
            f"across={column!r} reads the demand table again, and this scenario's demand is not "
            "as it was loaded. Give across to load_scenario, and vary the scenario afterwards."
        )
    read = origin.load(across=column, values=values)
    if scenario.period:
        read = read.for_period(scenario.period.name)
    periods = read.periods
    if demands != origin.demands:  # the caller has chosen among the periods
        names = {period.name for period in scenario.periods}
        periods = tuple(period for period in periods if period.name in names)
    kept = {period.name: period for period in scenario.periods}
    return replace(
        scenario,
        demand=read.demand,
        periods=tuple(replace(kept.get(one.name, one), demand=one.demand) for one in periods),
        period=read.period,
        notes=read.notes,
        warnings=read.warnings,
        load_options=read.load_options,
        origin=read.origin,
    )
