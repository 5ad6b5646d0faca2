"""Building and checking one hour's timetable."""

from benchmarks.measure import Bench, timed
from tests.cases import generated
from throughrun_moo import Plan, load_scenario
from throughrun_moo.timetable.build import build_timetable


def targets(bench: Bench) -> None:
    largest = generated(1, "X", 0.2, (40, 40), max_frequency=120)
    ends = [names[0] for names in largest.network.turnbacks]
    for scenario, plan in (
        (load_scenario("beijing-peak"), Plan(10, 18, 11, "篱笆房", "国家图书馆", 6, 6, 6)),
        (largest, Plan(79, 67, 37, *ends, 6, 6, 6)),
    ):
        seconds = timed(build_timetable, scenario, [plan], 7 * 3600, 8 * 3600)[1]
        what = f"an hour's timetable, {'/'.join(map(str, plan.frequencies))} trains"
        bench.target(what, "2 s", f"{seconds:.2f} s", seconds < 2)
