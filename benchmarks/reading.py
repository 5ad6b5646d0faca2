"""Reading large tables, and small ones that look large."""

import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.measure import BENGALURU, Bench, has_real_data, timed
from benchmarks.processes import GIB, in_own_process
from tests.cases import FIXTURES, write_raw_bengaluru
from throughrun_moo import load_scenario

if TYPE_CHECKING:
    import pandas as pd

HOUR = 'where = { Date = "2025-08-13", Hour = 9 }'
EXAMPLE = FIXTURES / "end-to-end"


def _load_seconds(path: Path) -> float:
    """Of the first load in a process, so importing the file's reader counts."""
    return timed(load_scenario, path)[1]


def targets(bench: Bench) -> None:
    if has_real_data():
        _one_hour(bench)
    with tempfile.TemporaryDirectory() as folder:
        _stray_cell(bench, Path(folder))


def tap_targets(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        _taps(bench, Path(folder))


def _scenario_for(file: Path, keys: str = "") -> Path:
    """The small example's lines, with this file as their demand."""
    shutil.copy(EXAMPLE / "stations.csv", file.parent)
    path = file.with_suffix(".toml")
    path.write_text(f'stations = "stations.csv"\n[demand]\nfile = "{file.name}"\n{keys}\n', "utf-8")
    return path


def _write_taps(file: Path, taps: int) -> None:
    """Two journeys for each card in one day, as shuffled taps. Each starts before 22:00."""
    import pandas as pd

    random = np.random.default_rng(0)
    journeys = taps // 2
    evening = np.arange(journeys) % 2
    entered = 5 * 3600 + 9 * 3600 * evening + random.integers(8 * 3600, size=journeys)
    left = entered + random.integers(120, 3000, size=journeys)
    names = load_scenario(EXAMPLE).network.names
    seconds = pd.to_timedelta(np.concatenate([entered, left]), unit="s")
    table = pd.DataFrame(
        {
            "card_id": np.tile(6_000_000_000_000_000 + np.arange(journeys) // 2, 2),
            "time": pd.Timestamp("2025-08-13") + seconds,
            "tap": pd.Categorical.from_codes(np.repeat([0, 1], journeys), ["in", "out"]),
            "station": pd.Categorical.from_codes(random.integers(len(names), size=taps), names),
        }
    )
    shuffled = table.iloc[random.permutation(taps)]
    if file.suffix == ".csv":
        _write_csv(shuffled.astype({"time": "datetime64[s]"}), file)
    else:
        shuffled.to_parquet(file, index=False)


def _write_csv(table: "pd.DataFrame", file: Path) -> None:
    """The same bytes as pandas writes, in far less time."""
    import pyarrow as pa
    from pyarrow import csv

    with file.open("wb") as stream:
        stream.write(f"{','.join(table.columns)}\n".encode())
        options = csv.WriteOptions(include_header=False, quoting_style="none")
        csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), stream, options)


def _write_copies(table: "pd.DataFrame", copies: int, file: Path) -> None:
    import pandas as pd

    if file.suffix == ".csv":
        header, rows = table.to_csv(index=False).encode().split(b"\n", 1)
        with file.open("wb") as stream:
            stream.writelines([header, b"\n", *[rows] * copies])
    else:
        pd.concat([table] * copies).to_parquet(file, index=False)


def _pairing_seconds(path: Path, journeys: int) -> float:
    scenario, seconds = timed(load_scenario, path)
    found = round(17 * (scenario.demand.trips.sum() + scenario.demand.dropped))
    if found != journeys:
        raise AssertionError(f"{found:,} journeys were found, and {journeys:,} were made")
    return seconds


def _taps(bench: Bench, folder: Path) -> None:
    for kind in ("parquet", "csv"):
        measured = []
        for taps in (1_000_000, 10_000_000):
            file = folder / f"taps.{kind}"
            _write_taps(file, taps)
            scenario = _scenario_for(file, 'window = ["05:00", "22:00"]')
            measured.append(in_own_process(_pairing_seconds, scenario, taps // 2))
        (seconds, _), (longer, memory) = measured
        bench.target(
            f"ten million taps, {kind}",
            "12× the time of one million; 1 GiB",
            f"{longer / seconds:.1f}× ({longer:.1f} s); {memory / 2**20:.0f} MiB",
            longer <= 12 * seconds and memory < GIB,
        )


def _stray_cell(bench: Bench, folder: Path) -> None:
    import openpyxl

    book = openpyxl.Workbook()
    for line in (EXAMPLE / "od.csv").read_text(encoding="utf-8").splitlines():
        book.active.append(line.split(","))
    book.save(folder / "plain.xlsx")
    book.active["Z1048576"] = "x"
    book.save(folder / "stray.xlsx")
    (seconds, memory), (longer, more) = (
        in_own_process(_load_seconds, _scenario_for(folder / name))
        for name in ("plain.xlsx", "stray.xlsx")
    )
    bench.target(
        "a stray cell in a sheet's last row",
        "5× the time and 1.5× the memory without it",
        f"{longer / seconds:.1f}× ({longer:.2f} s); {more / memory:.1f}× ({more / 2**20:.0f} MiB)",
        longer <= 5 * seconds and more <= 1.5 * memory,
    )


def _one_hour(bench: Bench) -> None:
    import pandas as pd

    published = pd.read_parquet(BENGALURU / "stationpair-hourly.parquet")
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("parquet", "csv"):
            measured = []
            for copies in (1, 10):
                file = Path(folder, f"{copies}.{kind}")
                _write_copies(published, copies, file)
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
