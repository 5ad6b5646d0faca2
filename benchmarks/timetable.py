"""Building an hour's timetable, loading its trains, and seeking a plan that survives."""

from functools import partial

from benchmarks.measure import Bench, median_seconds, real_networks, timed
from benchmarks.unit import unit_seconds
from tests.cases import generated
from tests.timetable.cases import builder_of, timetable_of
from throughrun_moo import Plan, Scenario, load_scenario, solve_weighted
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.timetable.courses import headways_s
from throughrun_moo.timetable.spacing.layout import lay_out
from throughrun_moo.timetable.spacing.spacer import pattern_of

_PATTERN_UNITS = 2_500
_LOADS_UNITS = 250
_TIMETABLED_RATIO = 15
_HOUR = (7 * 3600, 8 * 3600)


def targets(bench: Bench) -> None:
    _two_lines(bench)
    _timetabled(bench)
    for name, scenario in real_networks().items():
        _network(bench, name, scenario)


def _two_lines(bench: Bench) -> None:
    largest = generated(1, "X", 0.2, (40, 40), max_frequency=120)
    ends = [names[0] for names in largest.network.turnbacks]
    for scenario, plan in (
        (load_scenario("beijing-peak"), Plan(10, 18, 11, "篱笆房", "国家图书馆", 6, 6, 6)),
        (largest, Plan(79, 67, 37, *ends, 6, 6, 6)),
    ):
        seconds = median_seconds(timetable_of, scenario, [plan], *_HOUR, runs=3)
        what = f"an hour's timetable, {'/'.join(map(str, plan.frequencies))} trains"
        bench.target(what, "2 s", f"{seconds:.2f} s", seconds < 2)


def _timetabled(bench: Bench) -> None:
    """The two are timed in turn, and the middle ratio of three counts."""
    scenario = load_scenario("beijing-peak")
    runs = []
    for _ in range(3):
        plain_s = median_seconds(solve_weighted, scenario, runs=3)
        seconds = timed(solve_weighted, scenario, timetabled=True)[1]
        runs.append((seconds / plain_s, seconds))
    ratio, seconds = sorted(runs)[1]
    bench.target(
        "weighted --timetabled, Beijing peak",
        f"{_TIMETABLED_RATIO}× weighted",
        f"{ratio:.1f}× ({seconds:.1f} s)",
        ratio <= _TIMETABLED_RATIO,
    )


def _network(bench: Bench, name: str, scenario: Scenario) -> None:
    plan = solve_weighted(scenario).best
    evaluator = evaluator_for(scenario)
    spacer = builder_of(evaluator, plan).spacer
    hour = spacer.finish()

    def load_trains() -> None:
        """All of it: the riders' choices, their gathering, and sending them along the hour."""
        parts = spacer.layout.parts
        spacer.layout = lay_out(parts, headways_s(scenario), evaluator.strategies(plan))
        pattern_of(spacer, hour)

    build = partial(timetable_of, scenario, [plan.plan], *_HOUR)
    for what, work, most in (
        ("an hour's pattern", build, _PATTERN_UNITS),
        ("train loads", load_trains, _LOADS_UNITS),
    ):
        seconds = median_seconds(work, runs=3)
        units = seconds / unit_seconds(scenario)
        measured = f"{units:,.0f} units ({seconds:.2f} s)"
        bench.target(f"{what}, {name}", f"{most:,} units", measured, units <= most)
