"""Saying that no plan is feasible, with the advice, against solving without the fleet cap."""

from benchmarks.measure import Bench, median_seconds
from tests.cases import FIXTURES, generated, with_operation, with_stations
from throughrun_moo import NoFeasiblePlanError, Scenario, load_scenario, solve_weighted
from throughrun_moo.study.check import check


def _refusal(scenario: Scenario) -> str:
    """The whole message, since its advice is only worked out when it is read."""
    try:
        solve_weighted(scenario)
    except NoFeasiblePlanError as error:
        return str(error)
    raise AssertionError(f"{scenario.name} has a feasible plan")


def _checkup(scenario: Scenario) -> tuple[str, ...]:
    return check(scenario).warnings


def _many_limits() -> Scenario:
    """Every station has a turn-back capacity, so the advice has about 130 limits to try."""
    limits = {"min_frequency": 6, "max_frequency": 120, "formations": (2, 4, 6, 8)}
    scenario = generated(1, "X", 0.5, (62, 64), turnback_share=1, max_fleet_cars=5_000, **limits)
    for side, line in enumerate(scenario.network.lines):
        capacities = {name: {"max_turnbacks": 100} for name in line.names}
        scenario = with_stations(scenario, side, **capacities)
    return scenario


def targets(bench: Bench) -> None:
    cases = (
        ("39 stations", load_scenario(FIXTURES / "low-fleet-cap"), 1),
        ("125 stations with turn-back capacities", _many_limits(), 3),
    )
    for name, scenario, most in cases:
        uncapped = with_operation(scenario, max_fleet_cars=None)
        solving = median_seconds(solve_weighted, uncapped, runs=3)
        for command, work in (("weighted", _refusal), ("check", _checkup)):
            seconds = median_seconds(work, scenario, runs=3)
            bench.target(
                f"`{command}` under too low a fleet cap, {name}",
                f"{most}× solving without the cap",
                f"{seconds / solving:.2f}× ({seconds:.2f} s against {solving:.2f} s)",
                seconds <= most * solving,
            )
