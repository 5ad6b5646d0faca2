"""The wait while the network model is compiled: it is announced, and Ctrl-C ends it."""

import logging
import os
import runpy
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from numba.core import event

from throughrun_moo import InputError
from throughrun_moo.compiled import compiling

SOURCE = """
from throughrun_moo.compiled.compiling import compiled

@compiled
def inner(x):
    return x + 1

@compiled
def outer(x):
    return 2 * inner(x)
"""


@pytest.fixture
def load(tmp_path):
    """Each call loads a small kernel anew, as another run of the program would."""
    path = tmp_path / "small_kernel.py"
    path.write_text(SOURCE)
    return lambda: runpy.run_path(str(path), run_name=__name__)["outer"]


def test_only_a_run_that_compiles_says_so(run, monkeypatch, load):
    def use_kernel(source, **options):
        raise InputError(f"it gave {load()(1)}")

    monkeypatch.setattr("throughrun_moo.inputs.scenario.load_scenario", use_kernel)
    monkeypatch.setattr(compiling._announcer, "spoken", set())
    notice, error = run("check", "any").err.splitlines()
    assert notice.startswith("Compiling the network model")
    assert error == "Error: it gave 4"
    monkeypatch.setattr(compiling._announcer, "spoken", set())
    assert run("check", "any").err.splitlines() == [error]


def test_a_run_that_compiles_several_files_says_so_once(monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(compiling._announcer, "spoken", set())
    monkeypatch.setattr(logging.getLogger("throughrun_moo"), "propagate", True)
    with caplog.at_level(logging.INFO, compiling.__name__):
        for path in (tmp_path / "one.py", tmp_path / "other.py"):
            path.write_text(SOURCE)
            runpy.run_path(str(path), run_name=__name__)["outer"](1)
    assert len(caplog.records) == 1


class Dropper(event.Listener):
    """Gets Ctrl-C where an exception is dropped, as it is in a callback from LLVM."""

    def on_start(self, _):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

    def on_end(self, _):
        pass


def test_ctrl_c_is_not_lost_while_compiling(load):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        outer = load()
        with event.install_listener("numba:run_pass", Dropper()), pytest.raises(KeyboardInterrupt):
            outer(1)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
        assert outer(1) == 4
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_package_folder_that_cannot_be_written_leaves_the_cache_to_the_users_folder(tmp_path):
    package = tmp_path / "package"
    package.mkdir()
    (package / "small_kernel.py").write_text(SOURCE)
    (package / "__pycache__").touch()  # so that not even root can make that folder
    home = str(tmp_path / "home")
    environment = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], home)
    environment.pop("NUMBA_CACHE_DIR", None)
    program = "from small_kernel import outer; outer(1); print(len(outer.stats.cache_hits))"
    command = [sys.executable, "-c", program]
    hits = [subprocess.check_output(command, cwd=package, env=environment) for _ in range(2)]
    assert list(map(int, hits)) == [0, 1]


def test_a_change_in_the_shared_code_renews_the_cache(load, monkeypatch):
    def is_found_on_disk():
        outer = load()
        outer(1)
        return bool(outer.stats.cache_hits)

    assert [is_found_on_disk(), is_found_on_disk()] == [False, True]
    monkeypatch.setattr(compiling, "_SHARED_CODE", compiling._SHARED_CODE + 1)
    assert not is_found_on_disk()


def test_a_change_in_any_file_of_a_kernels_folder_renews_the_cache(tmp_path):
    def is_found_on_disk():
        path = tmp_path / "small_kernel.py"
        outer = runpy.run_path(str(path), run_name=__name__)["outer"]
        outer(1)
        return bool(outer.stats.cache_hits)

    source = SOURCE.replace("import compiled", "import Path, compiled_as")
    source = source.replace("@compiled", "@compiled_as('it', Path(__file__).parent)")
    (tmp_path / "small_kernel.py").write_text(source)
    assert [is_found_on_disk(), is_found_on_disk()] == [False, True]
    (tmp_path / "part.py").write_text("WEIGHT = 2")
    assert not is_found_on_disk()
