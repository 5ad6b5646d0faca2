"""The time limit on the largest network, and the memory of large fronts and timetables."""

import json
import tempfile
from pathlib import Path

from benchmarks.measure import Bench, table, timed
from benchmarks.processes import GIB, command_memory, in_own_process
from tests.cases import CASES
from tests.metros import generated_metro, write_metro
from throughrun_moo import load_scenario, solve_day, solve_pareto, solve_weighted

_LIMIT_S = 5
_ALLOWED_S = 1.5 * _LIMIT_S + 5
_USEFUL_SCORE = 0.95
_HOURS = 18
_SEARCHES = {"weighted": solve_weighted, "pareto": solve_pareto, "day": solve_day}


def _limited(search: str, folder: Path) -> tuple[float, float, int]:
    """The seconds after reading, the score and the assignments."""
    result, seconds = timed(_SEARCHES[search], load_scenario(folder), time_limit=_LIMIT_S)
    return seconds, result.best.score, result.evaluations


def time_limit_targets(bench: Bench) -> None:
    metro = generated_metro(1, 30, 600)
    solve_weighted(load_scenario("demo-network"), time_limit=1)  # so that nothing is compiled below
    everywhere = "every link and turn-back"
    rows = []
    for search, case, options in (
        ("weighted", everywhere, {"everywhere": True}),
        ("pareto", everywhere, {"everywhere": True}),
        ("day", f"{_HOURS} periods", {"hours": _HOURS}),
    ):
        with tempfile.TemporaryDirectory() as folder:
            written = write_metro(metro, folder, **options)
            (seconds, score, assignments), _ = in_own_process(_limited, search, written)
        bench.target(
            f"`{search} --time-limit {_LIMIT_S}`, 600 stations, {case}",
            f"1.5× the limit and 5 s; a score under {_USEFUL_SCORE}",
            f"{seconds:.1f} s of {_ALLOWED_S} s; {score:.4f}",
            seconds <= _ALLOWED_S and score < _USEFUL_SCORE,
        )
        rows.append([f"`{search}`, {case}", f"{seconds:.1f}", assignments, f"{score:.4f}"])
    table(["Search", "Seconds", "Assignments", "Score"], rows)


def timetable_targets(bench: Bench) -> None:
    thin = CASES / "many-thin-services"
    with tempfile.TemporaryDirectory() as folder:
        command = ["timetable", thin, "--services", thin / "today.csv"]
        memory, seconds = timed(command_memory, command, Path(folder, "summary.txt"))
    measured = f"{memory / 2**20:.0f} MiB ({seconds:.0f} s)"
    bench.target("`timetable`, 57 thin services", "1 GiB", measured, memory <= GIB)


def front_targets(bench: Bench) -> None:
    """The whole command, and then one that reads its last plan back."""
    with tempfile.TemporaryDirectory() as name:
        folder = write_metro(generated_metro(1, 15, 350), name)
        saved = folder / "front.json"
        memory, seconds = timed(command_memory, ["pareto", folder, "--json"], saved)
        plans = json.loads(saved.read_bytes())["plans"]
        what = "`pareto`, 350 stations, with JSON and page"
        measured = f"{memory / 2**20:.0f} MiB ({seconds:.0f} s, {len(plans):,} plans)"
        bench.target(what, "1 GiB", measured, memory <= GIB)

        again = folder / "again.json"
        command = ["evaluate", "--result", saved, "--plan", len(plans), "--json", "--no-report"]
        memory = command_memory(command, again)
        (plan,) = json.loads(again.read_bytes())["plans"]
        is_same = abs(plan["score"] / plans[-1]["score"] - 1) < 1e-9
        measured = f"{saved.stat().st_size / 1e6:.0f} MB, in {memory / 2**20:.0f} MiB"
        bench.target("its JSON, through `evaluate --result`", "the same score", measured, is_same)
