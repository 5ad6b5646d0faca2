"""Where results go: files, streams and devices, with the program in a process of its own."""

import io
import json
import os
import select
import stat
import subprocess
import sys
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.cases import FIXTURES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices")

EXAMPLE = FIXTURES / "end-to-end"
FRONT = ["pareto", EXAMPLE, "--method", "exact"]
BOTH_FILES = ["--csv", "front.csv", "--report", "front.html"]
TIMETABLE = ["timetable", EXAMPLE, "--frequencies", "8,8", "--cars", "6,6"]
HEADINGS = "frequency_a,frequency_b,"


def command_line(arguments):
    return [sys.executable, "-m", "throughrun_moo", *map(str, arguments)]


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Run the real program in an empty folder. Streams that are not given are captured."""
    monkeypatch.chdir(tmp_path)

    def start(*arguments, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        return subprocess.run(command_line(arguments), encoding="utf-8", timeout=120, **streams)

    return start


@contextmanager
def closed_pipe():
    """What `| head` leaves behind."""
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as stream:
        yield stream


def full_device():
    return Path("/dev/full").open("wb")


def assert_both_files_are_whole():
    assert HEADINGS in Path("front.csv").read_text(encoding="utf-8")
    assert Path("front.html").read_text(encoding="utf-8").rstrip().endswith("</html>")


@pytest.mark.parametrize("form", [[], ["--json"]], ids=["summary", "json"])
def test_files_are_written_when_the_reader_has_left(program, form):
    with closed_pipe() as pipe:
        done = program(*FRONT, *BOTH_FILES, *form, stdout=pipe)
    assert (done.returncode, done.stderr) == (0, "Wrote front.csv\nWrote front.html\n")
    assert_both_files_are_whole()


def test_files_are_written_when_standard_output_is_full(program):
    with full_device() as device:
        done = program(*FRONT, *BOTH_FILES, stdout=device)
    assert done.returncode == 2
    assert done.stderr.splitlines()[2:] == [
        "Error: standard output cannot be written (No space left on device)."
    ]
    assert_both_files_are_whole()


@pytest.mark.parametrize("broken", [closed_pipe, full_device])
def test_the_result_outlasts_standard_error(program, broken):
    with broken() as stream:
        done = program(*FRONT, *BOTH_FILES, "--json", stderr=stream)
    assert done.returncode == 0
    assert json.loads(done.stdout)["plans"]
    assert_both_files_are_whole()


def test_files_are_written_when_there_are_no_streams_at_all(program):
    done = program(*FRONT, *BOTH_FILES, preexec_fn=lambda: os.closerange(1, 3))
    assert done.returncode == 0
    assert_both_files_are_whole()


def test_a_slow_reader_of_a_non_blocking_pipe_gets_everything(tmp_path):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    command = command_line([*FRONT, "--report", "-"])
    with subprocess.Popen(command, stdout=writer, stderr=subprocess.DEVNULL, cwd=tmp_path) as child:
        os.close(writer)
        with os.fdopen(reader, "rb") as stream:
            page = stream.read()
    assert child.returncode == 0
    assert page.rstrip().endswith(b"</html>")


@pytest.mark.parametrize(
    ("name", "stream"),
    [("/dev/stdout", "stdout"), ("-", "stdout"), ("log", "stdout"), ("/dev/stderr", "stderr")],
)
def test_a_log_is_added_to_and_not_replaced(program, name, stream):
    log = Path("log")
    log.write_text("earlier\n")
    with log.open("ab") as opened:
        done = program(*FRONT, "--csv", name, "--no-report", **{stream: opened})
    assert done.returncode == 0
    first, second, *_ = log.read_text(encoding="utf-8").splitlines()
    assert first == "earlier"
    assert HEADINGS in second


@pytest.mark.parametrize(
    "arguments",
    [
        [*FRONT, "--no-report", "--csv"],
        [*FRONT, "--report"],
        ["day", FIXTURES / "format-1", "--report"],
        [*TIMETABLE, "--no-report", "--csv"],
    ],
    ids=["csv", "page", "day", "timetable"],
)
def test_a_dash_prints_what_the_file_would_hold(run, arguments):
    summary = run(*arguments, "file").out
    done = run(*arguments, "-")
    assert done.out == Path("file").read_text(encoding="utf-8")
    assert summary in done.err
    assert not Path("-").exists()


def test_a_feed_on_standard_output_is_a_sound_zip_file(tmp_path):
    arguments = ["timetable", FIXTURES / "format-1", "--no-report", "--gtfs", "-"]
    done = subprocess.run(command_line(arguments), capture_output=True, cwd=tmp_path, check=True)
    assert done.stdout.startswith(b"PK")
    assert zipfile.ZipFile(io.BytesIO(done.stdout)).read("stop_times.txt").startswith(b"trip_id")


def test_a_file_can_still_be_named_with_a_dash(run):
    run(*FRONT, "--no-report", "--csv", "./-")
    assert HEADINGS in Path("-").read_text(encoding="utf-8")


@pytest.mark.parametrize("other", [["--json"], ["--report", "-"], ["--report", "/dev/stdout"]])
def test_standard_output_takes_one_thing(run, other):
    done = run(*FRONT, "--csv", "-", *other)
    assert (done.status, done.out) == (2, "")
    assert "would be mixed on standard output" in done.err


def test_a_full_device_does_not_stop_the_next_file(run):
    done = run(*FRONT, "--csv", "/dev/full", "--report", "front.html")
    assert done.status == 2
    assert "/dev/full cannot be written (No space left on device)" in done.err
    assert Path("front.html").is_file()


def test_a_named_pipe_is_written_to_and_stays_one(run):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    run("weighted", EXAMPLE, "--method", "exact", "--no-report", "--csv", "pipe")
    with os.fdopen(reader, encoding="utf-8") as stream:
        assert HEADINGS in stream.read()
    assert stat.S_ISFIFO(Path("pipe").stat().st_mode)


@pytest.mark.parametrize("place", ["/proc/out/front.csv", "file/front.csv", "x" * 300])
@pytest.mark.parametrize("flag", ["--csv", "--report"])
def test_a_place_that_cannot_be_written_is_refused_before_the_search(run, monkeypatch, flag, place):
    monkeypatch.delattr("throughrun_moo.study.pareto.search")
    Path("file").touch()
    done = run(*FRONT, flag, place)
    assert (done.status, done.out) == (2, "")
    assert f"{flag} {place} cannot be written" in done.err
    assert [path.name for path in Path().iterdir()] == ["file"]


def test_any_long_step_shows_a_bar_on_a_terminal(tmp_path):
    """The step ends once the terminal has shown its name."""
    program = """
import sys
import throughrun_moo.inputs.scenario as reading
from throughrun_moo.cli.app import main

load = reading.load_scenario
reading.load_scenario = lambda *given, **named: sys.stdin.read() or load(*given, **named)
main()
"""
    ours, theirs = os.openpty()
    command = [sys.executable, "-c", program, *map(str, TIMETABLE), "--json", "--no-report"]
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": theirs}
    with subprocess.Popen(command, env=os.environ | {"TERM": "xterm"}, **streams) as process:
        os.close(theirs)
        shown = b""
        while b"Reading the files" not in shown:
            assert select.select([ours], [], [], 60)[0]
            shown += os.read(ours, 4096)
        process.stdin.close()
        with suppress(OSError):  # once the program has closed the terminal
            while more := os.read(ours, 4096):
                shown += more
        assert json.load(process.stdout)["trips"] == 64
    os.close(ours)
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")  # the cursor is back
