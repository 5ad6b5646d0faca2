"""The wait while the network model is compiled: it is announced, and Ctrl-C ends it.

Its cache may be damaged, and its callers may be threads and other processes.
"""

import logging
import os
import pickle
import runpy
import signal
import subprocess
import sys
import textwrap
from contextlib import suppress
from pathlib import Path

import pytest
from numba.core import event

from throughrun_moo import InputError, ThroughRunProblem, load_scenario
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


DAMAGES = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "overwritten": lambda content: content[:200] + bytes(50) + content[250:],
}


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(load, ending, damage):
    outer = load()
    outer(1)
    for path in Path(outer.stats.cache_path).glob(f"*outer*.{ending}"):
        path.write_bytes(DAMAGES[damage](path.read_bytes()))
    for is_found_on_disk in (False, True):
        outer = load()
        assert (outer(1), bool(outer.stats.cache_hits)) == (4, is_found_on_disk)


def run_python(program, folder, **options):
    (folder / "small_kernel.py").write_text(SOURCE)
    command = [sys.executable, "-c", textwrap.dedent(program)]
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=200, **options
    )


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
def test_a_cache_that_cannot_be_written_in_full_is_only_a_note(tmp_path):
    program = """
        import logging, resource
        from small_kernel import outer
        logging.basicConfig(level=logging.INFO)
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
        print(outer(1))
    """
    done = run_python(program, tmp_path)
    assert done.stdout == "4\n"
    assert "the compiled code cannot be kept" in done.stderr
    assert not list(tmp_path.rglob("*.nb*"))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
def test_the_child_of_a_fork_during_compiling_can_compile(tmp_path):
    program = """
        import os, signal, threading, time
        from numba.core import event
        from small_kernel import outer

        is_compiling = threading.Event()

        class Slow(event.Listener):
            def on_start(self, _):
                is_compiling.set()
                time.sleep(0.2)

            def on_end(self, _):
                pass

        event.register("numba:compile", Slow())
        threading.Thread(target=outer, args=[1]).start()
        is_compiling.wait()
        if not os.fork():
            signal.alarm(60)
            os._exit(int(outer(1.5)))
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert run_python(program, tmp_path).stdout == "5\n"


def test_a_thread_that_outlives_the_main_one_can_solve(tmp_path):
    program = """
        import threading
        import throughrun_moo as t

        def solve():
            threading.main_thread().join()
            from throughrun_moo.compiled import threads

            threads._LEAST_WORK = 1
            city = t.load_scenario("demo-network")
            result = t.solve_weighted(city, evolution=t.Evolution(evaluations=200), check=False)
            print(result.best.feasible, len(t.make_timetable(city, result).trips) > 0)

        threading.Thread(target=solve).start()
    """
    done = run_python(program, tmp_path)
    assert done.stdout == "True True\n", done.stderr


def test_a_problem_whose_arrays_arrive_read_only_scores_alike():
    """As joblib sends the large ones to its workers."""
    problem = ThroughRunProblem(load_scenario("demo-network"))
    buffers = []
    content = pickle.dumps(problem, protocol=5, buffer_callback=buffers.append)
    sent = pickle.loads(content, buffers=[bytes(buffer) for buffer in buffers])
    plan = {name: variable.sample() for name, variable in problem.vars.items()}
    assert sent.evaluate([plan])[0].tolist() == problem.evaluate([plan])[0].tolist()
