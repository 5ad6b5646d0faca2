"""The whole `reproduce` command, with its start-up and its report."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Bench, timed


def targets(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "reproduction.html")
        command = [sys.executable, "-m", "throughrun_moo", "reproduce", "--report", report]
        _, seconds = timed(subprocess.run, command, stdout=subprocess.DEVNULL, check=True)
    bench.target("`reproduce`, the whole command", "20 s", f"{seconds:.1f} s", seconds < 20)
