"""What tells one scenario's files from another's, and from their own earlier state."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

from throughrun_moo.domain.scenario import Fingerprint
from throughrun_moo.inputs.scenario.file import bundled_folder

_DIGITS = 16


def fingerprint_of(files: Sequence[Path]) -> Fingerprint:
    """That of a scenario file and of the files that it names, in this order."""
    folder = files[0].parent
    digests = {}
    for file in files:
        name = file.relative_to(folder) if file.is_relative_to(folder) else file
        digests[name.as_posix()] = _digest(file)
    is_bundled = folder.parent == bundled_folder()
    return Fingerprint(None if is_bundled else str(files[0].absolute()), digests)


def matches(fingerprint: Fingerprint, path: Path) -> bool:
    """Whether a scenario file and the files beside it are those of a fingerprint."""
    _, *named = fingerprint.digests
    files = [path, *(path.parent / name for name in named)]
    pairs = zip(files, fingerprint.digests.values(), strict=True)
    return all(_digest(file) == digest for file, digest in pairs)


def changed_files(then: Fingerprint, now: Fingerprint) -> list[str]:
    """The names, as they are now, of those that differ. The scenario file may have a new one.

    A file that only one of them has is no change: one period needs fewer files than a day.
    """
    (_, before), *_ = then.digests.items()
    own_name, *_ = now.digests
    earlier = {**then.digests, own_name: before}
    return [name for name, digest in now.digests.items() if earlier.get(name, digest) != digest]


def _digest(path: Path) -> str:
    """The first digits of a file's SHA-256; or nothing, where there is no file to read."""
    if not os.path.isfile(path):  # noqa: PTH113, since this one never raises
        return ""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:_DIGITS]
    except OSError:
        return ""
