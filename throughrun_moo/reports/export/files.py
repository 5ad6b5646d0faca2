"""Writing output files."""

import csv
import io
import os
import re
import shutil
import signal
import stat
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.names import stem_of

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import Scenario

_OWN_DESCRIPTORS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
_ANY_DESCRIPTORS = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")
_MOST_LINKS = 40
_LONGEST_NAME = 40  # of a scenario or a period, in that of a file
_ENDING_SIGNALS = [one for one in signal.Signals if one.name in ("SIGTERM", "SIGHUP")]
_NEW_FILE_MODE = 0o666  # less the umask


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace an ordinary file in one step, or add to a stream, a pipe or a device.

    Args:
        path: Where to write. Missing folders are made.
        content: Text is written as UTF-8.
    """
    data = content.encode() if isinstance(content, str) else content
    try:
        if (descriptor := own_descriptor(path)) is not None:
            # Opening it again by name would lose the position that the shell gave it.
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif _is_stream(path):
            with path.open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        pass  # the reader has all that it wants, as `head` does
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Close it if it is open in another "
            "program, or choose another place."
        ) from None


def require_writable(path: Path) -> None:
    """Refuse a file that `write_atomically` could not write, as far as that shows beforehand.

    Permissions do not tell all, so an empty draft is made in the nearest folder that exists.
    """
    try:
        if _is_stream(path):
            return
        parents = Path(os.path.realpath(path)).parents
        with _draft_in(next(filter(os.path.lexists, parents))) as draft:
            draft.touch(exist_ok=False)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be written ({reason}). Choose another place.") from None


def _is_stream(path: Path) -> bool:
    return bool(_descriptor_entry(path)) or (path.exists() and not path.is_file())


def own_descriptor(path: Path) -> int | None:
    """The open descriptor of this process that a path such as /dev/stdout names, if any."""
    entry = _descriptor_entry(path)
    if entry and os.path.lexists(entry):
        own_folders = map(os.path.realpath, _OWN_DESCRIPTORS)
        return int(entry.name) if str(entry.parent) in own_folders else None
    return None


def _descriptor_entry(path: Path) -> Path | None:
    """Follow links as far as a process's list of descriptors, and not on to the file behind."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(path.parent)
        if _ANY_DESCRIPTORS.fullmatch(folder) and path.name.isdecimal():
            return Path(folder, path.name)
        if not os.path.islink(path):  # noqa: PTH114, since this one never raises
            break
        path = Path(folder, path.readlink())
    return None


def _replace(target: Path, data: bytes) -> None:
    """Write a draft and rename it, so that a failure leaves the old file whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    old = target.stat() if target.exists() else None
    mode = stat.S_IMODE(old.st_mode) if old else _NEW_FILE_MODE
    with _draft_in(target.parent) as draft:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            if old:
                _copy_permissions(target, old, draft)
            stream.write(data)
        draft.replace(target)


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """A name for a draft, which is gone after the block, or if a signal ends the program in it."""
    draft = folder / f".{uuid.uuid4().hex}.tmp"

    def remove() -> None:
        with suppress(OSError):
            draft.unlink()

    def end(number: int, _: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main = threading.current_thread() is threading.main_thread()
    taken = [one for one in _ENDING_SIGNALS if is_main and signal.getsignal(one) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, end)
        yield draft
    finally:
        remove()
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _copy_permissions(target: Path, old: os.stat_result, draft: Path) -> None:
    """Group, owner, mode and access lists, as far as this user and this file system allow."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with suppress(OSError):
        shutil.copystat(target, draft)
        os.utime(draft)


def csv_text(rows: Iterable[Iterable[object]], *, for_spreadsheets: bool = True) -> str:
    """CSV in which, for spreadsheets, an apostrophe keeps text from running as a formula."""

    def inert(value: object) -> object:
        risky = isinstance(value, str) and re.match(r"\s*[-=+@]", value)
        return f"'{value}" if risky and for_spreadsheets else value

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue()


def file_stem(scenario: "Scenario") -> str:
    """What the names of a scenario's pages and downloads open with, such as `bart-`."""
    name = scenario.name[:_LONGEST_NAME]
    if scenario.files:
        name = stem_of(scenario.files[0].resolve())
    period = scenario.period.name[:_LONGEST_NAME] if scenario.period else ""
    return re.sub(r"\W+", "-", f"{name}-{period}-")
