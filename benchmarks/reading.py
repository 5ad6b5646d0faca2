"""Selecting one hour from a large long table."""

import tempfile
from pathlib import Path

from benchmarks.measure import BENGALURU, GIB, Bench, has_real_data, in_own_process, timed
from tests.cases import write_raw_bengaluru
from throughrun_moo import load_scenario

HOUR = 'where = { Date = "2025-08-13", Hour = 9 }'


def _load_seconds(path: Path) -> float:
    """Of the first load in a process, so importing the file's reader counts."""
    return timed(load_scenario, path)[1]


def targets(bench: Bench) -> None:
    if not has_real_data():
        return
    import pandas as pd

    published = pd.read_parquet(BENGALURU / "stationpair-hourly.parquet")
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("parquet", "csv"):
            measured = []
            for copies in (1, 10):
                file = Path(folder, f"{copies}.{kind}")
                getattr(pd.concat([published] * copies), f"to_{kind}")(file, index=False)
                scenario = write_raw_bengaluru(folder, HOUR, file=file)
                measured.append(in_own_process(_load_seconds, scenario))
            (seconds, _), (longer, memory) = measured
            if kind == "parquet":
                what = f"one hour of {len(published):,} rows, Parquet"
                bench.target(what, "2 s", f"{seconds:.2f} s", seconds < 2)
            bench.target(
                f"ten times the rows, {kind}",
                "10× the time; 1 GiB",
                f"{longer / seconds:.1f}× ({longer:.1f} s against {seconds:.1f} s); "
                f"{memory / 2**20:.0f} MiB",
                longer <= 10 * seconds and memory < GIB,
            )
