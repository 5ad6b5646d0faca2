"""Runs the benchmarks, prints Markdown tables, and exits with 1 if a target is missed."""

import argparse
import os
import platform
import sys

from benchmarks import day, networks, page, reading, refusal, scale, searches, timetable
from benchmarks.measure import Bench, table

PARTS = {
    "searches": searches.targets,
    "networks": networks.targets,
    "scale": scale.targets,
    "refusal": refusal.targets,
    "page": page.targets,
    "reading": reading.targets,
    "day": day.targets,
    "timetable": timetable.targets,
    "generated": searches.generated_cases,
    "rivals": searches.rivals,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--seeds", type=int, default=10, help="`weighted` gets ten times as many")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"unknown parts: {', '.join(unknown)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    bench = Bench(arguments.seeds)
    for name in arguments.parts or PARTS:
        PARTS[name](bench)
    rows = [[*target[:3], "met" if target[3] else "MISSED"] for target in bench.targets]
    table(["What", "Target", "Measured", ""], rows)
    sys.exit(not all(target[3] for target in bench.targets))


if __name__ == "__main__":
    main()
