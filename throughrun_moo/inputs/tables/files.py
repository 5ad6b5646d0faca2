"""Opens input files, compressed or not, within the size limits."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, cast

from throughrun_moo.domain.errors import InputError, listing, suggestion

MAX_STREAMED_BYTES = 8 * 2**30
"""For a long table in text or Parquet, which is never in memory as a whole."""
MAX_LOADED_BYTES = 50 * 2**20
"""For every other file."""
DAMAGED = (OSError, EOFError, zipfile.BadZipFile, lzma.LZMAError, zlib.error, RuntimeError)
"""What reading a damaged, locked or encrypted file raises."""
ZIP_MAGIC = b"PK\x03\x04"
_CHUNK_BYTES = 2**24
_FOR_TABLES = (
    "Cut it down. Large demand can come as a long table in CSV or Parquet, of up to "
    f"{MAX_STREAMED_BYTES // 2**30} GiB."
)
_ZSTD_MAGIC = (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")
"""The second opens the files of pzstd."""


class _Zstd(io.RawIOBase):
    """pyarrow's decompressor, as a stream that knows its position."""

    def __init__(self, packed: IO[bytes]) -> None:
        import pyarrow

        self._stream = pyarrow.CompressedInputStream(packed, "zstd")
        self._position = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size: int = self._stream.readinto(buffer)
        self._position += size
        return size

    def tell(self) -> int:
        return self._position


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The file's content. Its first bytes tell the compression, whatever its name."""
    require_file(path)
    try:
        with ExitStack() as stack:
            raw = stack.enter_context(path.open("rb"))
            magic = raw.read(6)
            raw.seek(0)
            stream: object = raw
            if magic.startswith(b"\x1f\x8b"):
                stream = stack.enter_context(gzip.open(raw))
            elif magic.startswith(b"BZh") and magic[4:] in (b"1A", b"\x17r"):
                stream = stack.enter_context(bz2.open(raw))
            elif magic == b"\xfd7zXZ\x00":
                stream = stack.enter_context(lzma.open(raw))
            elif magic.startswith(_ZSTD_MAGIC):
                stream = stack.enter_context(io.BufferedReader(_Zstd(raw)))
            elif magic.startswith(ZIP_MAGIC):
                archive = stack.enter_context(zipfile.ZipFile(raw))
                member = _only_member(path, archive)
                if member:
                    stream = stack.enter_context(archive.open(member))
                else:
                    raw.seek(0)
            yield cast("IO[bytes]", stream)
    except DAMAGED as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path} cannot be read ({reason}). Check its permissions, or save or export it again."
        ) from None


def read_bytes(path: Path, most: int = MAX_LOADED_BYTES, remedy: str = _FOR_TABLES) -> bytes:
    """All of a file, unpacked.

    Args:
        path: The file.
        most: The size limit for its kind.
        remedy: For one that is larger.
    """
    content = io.BytesIO()
    with opened(path) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            content.write(chunk)
            if content.tell() > most:
                raise too_large(path, most, remedy)
    return content.getvalue()


def seekable(path: Path, magic: bytes) -> Path | io.BytesIO:
    """The file itself if it starts with `magic`, or else its unpacked content."""
    with path.open("rb") as raw:
        packed = raw.read(len(magic)) != magic
    return io.BytesIO(read_bytes(path, 5 * MAX_LOADED_BYTES)) if packed else path


def too_large(path: object, most: int, remedy: str = _FOR_TABLES) -> InputError:
    return InputError(
        f"{path} is too large: it holds more than {most / 2**20:,.0f} MiB, the size limit for this "
        f"kind of file. {remedy}"
    )


def require_file(path: Path) -> None:
    """Refuse a path that is no file, or a file beyond every size limit."""
    # Unlike Path's methods, these are quiet about impossible names.
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path} is a folder. Name a file.")
    if not os.path.isfile(path):  # noqa: PTH113
        advice = suggestion(path.name, _files_beside(path)) or " Check the path."
        raise InputError(f"{path}: there is no such file.{advice}")
    if path.stat().st_size > MAX_STREAMED_BYTES:
        raise too_large(path, MAX_STREAMED_BYTES, "Cut it down.")


def _files_beside(path: Path) -> list[str]:
    try:
        return [other.name for other in path.parent.iterdir() if other.is_file()]
    except (OSError, ValueError):
        return []


def _only_member(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo | None:
    """The one file in an archive; None if the archive is itself a workbook."""
    names = archive.namelist()
    if "[Content_Types].xml" in names or "mimetype" in names:
        if sum(member.file_size for member in archive.infolist()) > 10 * MAX_LOADED_BYTES:
            raise too_large(path, 10 * MAX_LOADED_BYTES)
        return None
    members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
    if len(members) != 1:
        raise InputError(
            f"{path} holds {len(members)} files ({listing(m.filename for m in members)}). "
            "Unpack it, and name the one to read."
        )
    if members[0].file_size > MAX_STREAMED_BYTES:
        raise too_large(path, MAX_STREAMED_BYTES, "Cut it down.")
    return members[0]
