"""Replacing an ordinary file."""

import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from throughrun_moo import InputError
from throughrun_moo.reports.export.files import write_atomically

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX modes and links")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "front.csv"
    path.write_text("old")
    return path


@pytest.mark.parametrize("mode", [0o600, 0o666, 0o444], ids=oct)
def test_a_replaced_file_keeps_its_mode_and_gets_a_new_date(old, mode):
    os.utime(old, (0, 0))
    old.chmod(mode)
    write_atomically(old, "new")
    assert old.read_text() == "new"
    assert stat.S_IMODE(old.stat().st_mode) == mode
    assert old.stat().st_mtime > 0


def test_a_new_file_gets_the_usual_mode(old):
    new = old.with_name("new.csv")
    write_atomically(new, "new")
    assert new.stat().st_mode == old.stat().st_mode


def test_a_reader_of_the_old_file_never_sees_the_new_one(old):
    with old.open() as reader:
        write_atomically(old, "new")
        assert reader.read() == "old"


def test_a_link_stays_a_link(old):
    link = old.with_name("latest.csv")
    link.symlink_to(old.name)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert old.read_text() == "new"


def test_a_failure_leaves_the_old_file_and_no_draft(old, monkeypatch):
    def refuse(draft, target):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match=r"cannot be written \(Permission denied\)"):
        write_atomically(old, "new")
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_that_ends_the_program_leaves_no_draft(old, name):
    program = f"""
import signal, sys
from pathlib import Path
from throughrun_moo.reports.export import files

signal.signal(signal.{name}, signal.SIG_DFL)
files._copy_permissions = lambda *_: signal.raise_signal(signal.{name})
files.write_atomically(Path(sys.argv[1]), "new")
"""
    status = subprocess.run([sys.executable, "-c", program, old]).returncode
    assert status == -signal.Signals[name]
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]
