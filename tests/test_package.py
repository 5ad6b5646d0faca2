import json
import os
import subprocess
import sys

import throughrun_moo
from tests.cases import ROOT


def test_the_public_names_all_load():
    assert len(throughrun_moo.__all__) <= 30
    for name in throughrun_moo.__all__:
        assert getattr(throughrun_moo, name).__name__ == name


def test_the_installed_wheel_runs_from_any_folder(tmp_path):
    def python(*arguments, **options):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    python("-m", "build", "--no-isolation", "--outdir", "dist", ROOT)  # an sdist, and its wheel
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel)
    installed = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = "from throughrun_moo import *; print(load_scenario('demo-network').files[0])"
    assert python("-c", where, **installed).decode().startswith(str(tmp_path / "site"))
    out = python("-m", "throughrun_moo", "pareto", "--generations", 3, "--json", **installed)
    assert json.loads(out)["plans"][0]["feasible"]
    assert (tmp_path / "reports" / "beijing-peak-pareto.html").stat().st_size > 10**6
