"""Runs the benchmarks, prints Markdown tables, and exits with 1 if a target is missed."""

import argparse
import os
import platform
import sys
import traceback

from benchmarks import (
    assignment,
    capped,
    crowding,
    day,
    expresses,
    improve,
    large,
    many_days,
    metro,
    network_fronts,
    network_size,
    networks,
    options,
    page,
    reading,
    refusal,
    reproduce,
    scale,
    searches,
    small_networks,
    timetable,
)
from benchmarks.measure import Bench, table, timed

DEFAULT_PARTS = {  # those whose figures the manual states
    "searches": searches.targets,
    "scale": scale.targets,
    "reproduce": reproduce.targets,
    "assignment": assignment.targets,
    "crowding": crowding.targets,
    "networks": networks.targets,
    "network-fronts": network_fronts.targets,
    "small-networks": small_networks.targets,
    "improve": improve.targets,
    "compare": options.compare_targets,
    "worth": options.worth_targets,
    "express-timetables": expresses.timetabled_gains,
    "metro": metro.targets,
    "time-limit": large.time_limit_targets,
    "reading": reading.targets,
    "day": day.targets,
    "timetable": timetable.targets,
    "page": page.targets,
}
PARTS = DEFAULT_PARTS | {
    "generated": searches.generated_cases,
    "refusal": refusal.targets,
    "network-size": network_size.targets,
    "taps": reading.tap_targets,
    "expresses": expresses.targets,
    "many-days": many_days.targets,
    "thin-services": large.timetable_targets,
    "crowded-searches": crowding.search_targets,
    "crowded-improve": improve.crowded_targets,
    "improve-london": improve.london_targets,
    "worth-apart": options.separate_runs,
    "capped": capped.targets,
    "capped-london": capped.london_targets,
    "large-front": large.front_targets,
    "network-days": many_days.network_days,
    "network-pages": page.network_targets,
    "network-rivals": network_fronts.rivals,
    "rivals": searches.rivals,
}
_MOST_MINUTES = 20


def _arguments() -> tuple[list[str], int]:
    """The parts to run, in the order of `PARTS`, and the number of seeds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        metavar="PART",
        help=f"any of {', '.join(PARTS)}; or default, for the first {len(DEFAULT_PARTS)}",
    )
    parser.add_argument(
        "--seeds", type=int, default=10, help="for most searches; the others scale with it"
    )
    arguments = parser.parse_args()
    asked = set(arguments.parts or ["default"])
    if unknown := asked - {"default", *PARTS}:
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    if arguments.seeds < 1:
        parser.error("--seeds must be 1 or more")
    if "default" in asked:
        asked.update(DEFAULT_PARTS)
    return [name for name in PARTS if name in asked], arguments.seeds


def _run(name: str, bench: Bench) -> None:
    """A part that fails misses a target, and the others still run."""
    try:
        PARTS[name](bench)
    except Exception as error:
        traceback.print_exc()
        bench.target(f"the part `{name}`", "runs to its end", type(error).__name__, False)


def main() -> None:
    names, seeds = _arguments()
    sys.stdout.reconfigure(line_buffering=True)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    bench = Bench(seeds)
    seconds = {}
    for name in names:
        _, seconds[name] = timed(_run, name, bench)
        print(f"{name} took {seconds[name]:.0f} s\n", file=sys.stderr)
    table(["Part", "Seconds"], [[f"`{name}`", f"{took:.0f}"] for name, took in seconds.items()])
    if seconds.keys() >= DEFAULT_PARTS.keys():
        minutes = sum(seconds[name] for name in DEFAULT_PARTS) / 60
        goal = f"{_MOST_MINUTES} minutes"
        bench.target("the default parts", goal, f"{minutes:.1f} minutes", minutes <= _MOST_MINUTES)
    rows = [
        [what, goal, measured, "met" if met else "MISSED"]
        for what, (goal, measured, met) in bench.targets.items()
    ]
    table(["What", "Target", "Measured", ""], rows)
    sys.exit(not all(met for _, _, met in bench.targets.values()))


if __name__ == "__main__":
    main()
