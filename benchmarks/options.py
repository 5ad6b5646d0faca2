"""`compare` against one `evaluate`, and `worth` against one `improve`, on Washington."""

import subprocess
import sys
import tempfile
from statistics import median

from benchmarks.measure import Bench, has_real_data, timed
from benchmarks.processes import GIB, in_own_process
from tests.cases import REAL_DATA
from throughrun_moo import improve, load_scenario, worth

_WASHINGTON = REAL_DATA / "washington"
_MOST_COMPARE_RATIO = 1.5
_MOST_WORTH_RATIO = 10
_RUNS = 3
_SAME_H = 1e-4


def _command_seconds(*arguments: object) -> float:
    """Of a whole command in a fresh process, with its page."""
    command = [sys.executable, "-m", "throughrun_moo", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        return timed(subprocess.run, command, cwd=folder, check=True, capture_output=True)[1]


def compare_targets(bench: Bench) -> None:
    if not has_real_data():
        return
    plans = sorted(_WASHINGTON.glob("options/*.csv"))
    commands = ("evaluate", _WASHINGTON, "--services", plans[0]), ("compare", _WASHINGTON, *plans)
    _command_seconds(*commands[0])  # which compiles
    runs = [[_command_seconds(*command) for command in commands] for _ in range(_RUNS)]
    one, all_of_them = map(median, zip(*runs, strict=True))
    bench.target(
        f"`compare` of {len(plans)} plans, Washington",
        f"{_MOST_COMPARE_RATIO}× one `evaluate`",
        f"{all_of_them / one:.2f}× ({all_of_them:.1f} s)",
        all_of_them <= _MOST_COMPARE_RATIO * one,
    )


def _worth_and_improve_seconds() -> tuple[float, float]:
    """`improve` is timed before and after, once the kernels are loaded."""
    scenario = load_scenario(_WASHINGTON)
    improve(scenario, evaluations=200, time_limit=1)
    before, seconds, after = (timed(study, scenario)[1] for study in (improve, worth, improve))
    return seconds, (before + after) / 2


def worth_targets(bench: Bench) -> None:
    if not has_real_data():
        return
    (seconds, of_improve), memory = in_own_process(_worth_and_improve_seconds)
    bench.target(
        "`worth`, Washington",
        f"{_MOST_WORTH_RATIO}× one `improve`; 1 GiB",
        f"{seconds / of_improve:.1f}× ({seconds:.0f} s); {memory / 2**20:.0f} MiB",
        seconds <= _MOST_WORTH_RATIO * of_improve and memory < GIB,
    )


def separate_runs(bench: Bench) -> None:
    """It has no target: it says what the screens miss."""
    for place in ("washington", "bart") if has_real_data() else ():
        answer = worth(load_scenario(REAL_DATA / place))
        today = answer.baseline
        longest = max(answer.scenario.operation.formations)
        missed = []
        for one in answer.investments:
            trains = one.idea.trains
            caps = {
                "max_trains": today.fleet_trains + trains,
                "max_fleet_cars": today.fleet_cars + trains * longest,
            }
            best = improve(one.scenario.with_caps(caps)).plans[-1]
            own, other = ((plan.overload_h, plan.journey_h) for plan in (one.plan, best))
            if (other[0], other[1] + _SAME_H) < own:
                missed.append(f"{one.kind} at {one.at}, by {own[1] - other[1]:.1f} h")
        count = len(answer.investments)
        print(f"{place}: `improve` does better on {len(missed)} of {count}. {'; '.join(missed)}\n")
