"""Compiled code on disk. A file that is damaged, or cannot be written, costs only the compiling."""

import logging
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_SUM_BYTES = 4


class _SummedFiles(IndexDataCacheFile):
    """Each ends with a checksum, since damaged machine code would crash the program."""

    def _dump(self, obj: object) -> bytes:
        content: bytes = super()._dump(obj)
        return content + _sum_of(content)

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        if _sum_of(content[:-_SUM_BYTES]) != content[-_SUM_BYTES:]:
            raise ValueError(f"{name} is damaged")
        return super()._load_data(name)

    def forget(self) -> None:
        """Remove the index, which is all that leads to the other files."""
        with suppress(OSError):
            Path(self._index_path).unlink()


class SafeCache(FunctionCache):
    """That of one function. Making it raises `RuntimeError` if there is no place for it."""

    def __init__(self, function: object) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file: _SummedFiles = _SummedFiles(
            self._cache_path, self._impl.filename_base, stamp
        )

    def load_overload(self, sig: object, target_context: object) -> Any:
        """None has the function compiled."""
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise any
            self._cache_file.forget()
            return None

    def save_overload(self, sig: object, data: object) -> None:
        try:
            super().save_overload(sig, data)
        except Exception as error:  # or the index is damaged, and could not be removed
            self._cache_file.forget()  # it may name a file that still holds older code
            logging.getLogger(__name__).info(
                "Note: the compiled code cannot be kept in %s (%s), so the next run compiles "
                "again. Make room there, or set NUMBA_CACHE_DIR to another folder.",
                self._cache_path,
                getattr(error, "strerror", None) or error,
            )


def _sum_of(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_SUM_BYTES)
