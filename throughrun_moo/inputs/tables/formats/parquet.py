"""A Parquet file, or a folder of them, as one table."""

import io
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.tables.cells import cell, decoded_bytes
from throughrun_moo.inputs.tables.encoding import detect
from throughrun_moo.inputs.tables.files import opened, seekable
from throughrun_moo.inputs.tables.table import (
    BATCH_ROWS,
    HEAD_ROWS,
    Batch,
    Column,
    InputTable,
    Row,
    TableSpec,
    place_in,
)

PARQUET_MAGIC = b"PAR1"
FILE_COLUMN = "(file)"
"""The column that a folder gains, which tells its files apart."""
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class _ParquetFile:
    """One file."""

    path: Path
    source: Path | io.BytesIO
    names: list[str]
    size: int
    constants: dict[str, str]
    """The columns that its path gives."""


class ParquetTable(InputTable):
    """Folders named as in `date=2025-08-13` become columns."""

    def __init__(self, path: Path, spec: TableSpec) -> None:
        if path.is_dir():
            self._parts = [_part(file, _constants(file, path)) for file in _files_in(path)]
            spec.log.files.extend(part.path for part in self._parts)
            kind = f"a folder of {len(self._parts):,} Parquet file(s)"
        else:
            self._parts = [_part(path, {})]
            kind = "Parquet"
        super().__init__(str(path), kind, spec)
        self._encoding = detect(b"", spec.keys.encoding).name
        names = (name for part in self._parts for name in (*part.names, *part.constants))
        self._names = list(dict.fromkeys(names))
        self._starts = list(accumulate((part.size for part in self._parts), initial=1))

    def place(self, row: int, column: str | None = None) -> str:
        if row < 1:  # the header is no row of a file
            return self.name
        n = bisect_right(self._starts, row) - 1
        return place_in(str(self._parts[n].path), row - self._starts[n] + 1, column)

    @cached_property
    def head(self) -> list[Row]:
        """Each column is tried alone. One that cannot be read is a fault only once it is used."""
        size = min(HEAD_ROWS, self._starts[-1]) - 1
        columns = []
        for c, name in enumerate(self._names):
            try:
                rows = self._rows([c], HEAD_ROWS)
                cells = [cell(row[0]) for _, row in islice(rows, size)]
            except InputError:
                cells = []
            cells += [""] * (size - len(cells))
            columns.append([cell(name), *cells])
        return [list(row) for row in zip(*columns, strict=True)]

    def iterate(self) -> Iterator[tuple[int, Sequence[object]]]:
        yield 0, self._names
        yield from self._rows(range(len(self._names)), 256)

    def batches(self, start: int, width: int, columns: Sequence[int]) -> Iterator[Batch]:
        return self._batches(columns, BATCH_ROWS)

    def _rows(self, columns: Sequence[int], size: int) -> Iterator[tuple[int, list[object]]]:
        for batch in self._batches(columns, size):
            for n, number in enumerate(batch.numbers.tolist()):
                yield number, [column.raw[column.codes[n]] for column in batch.columns.values()]

    def _batches(self, columns: Sequence[int], size: int) -> Iterator[Batch]:
        names = {c: self._names[c] for c in columns}
        for part, start in zip(self._parts, self._starts, strict=False):
            stored = [name for name in names.values() if name in part.names]
            with _opened(part.path, part.source) as file:
                for rows in file.iter_batches(size, columns=stored):
                    found = {c: self._as_text(_column(part, rows, n)) for c, n in names.items()}
                    yield Batch(np.arange(start, start + len(rows)), found)
                    start += len(rows)

    def _as_text(self, column: Column) -> Column:
        """Some writers store names and times as bytes. A column has one type, and one gap."""
        if not any(isinstance(value, bytes) for value in column.raw[:2]):
            return column
        texts = [
            decoded_bytes(value, self._encoding) if isinstance(value, bytes) else value
            for value in column.raw
        ]
        return Column(texts, column.codes)


def _files_in(folder: Path) -> list[Path]:
    """Without the marks and checksums that writers leave, whose names start with _ or a dot."""
    files = []
    for path in sorted(folder.rglob("*")):
        steps = path.relative_to(folder).parts
        if not path.is_file() or any(s.startswith(("_", ".")) and "=" not in s for s in steps):
            continue
        with opened(path) as stream:
            if path.suffix == ".parquet" or stream.read(4) == PARQUET_MAGIC:
                files.append(path)
    if not files:
        raise InputError(f"{folder} is a folder with no Parquet file in it. Name one file.")
    return files


def _constants(file: Path, folder: Path) -> dict[str, str]:
    relative = file.relative_to(folder)
    constants = {}
    for step in relative.parent.parts:
        name, equals, value = step.partition("=")
        if equals:
            constants[unquote(name)] = "" if value == _NULL_PARTITION else unquote(value)
    plain = [step for step in relative.parent.parts if "=" not in step]
    return constants | {FILE_COLUMN: "/".join([*plain, file.name])}


def _part(path: Path, constants: dict[str, str]) -> _ParquetFile:
    source = seekable(path, PARQUET_MAGIC)
    with _opened(path, source) as file:
        return _ParquetFile(
            path, source, file.schema_arrow.names, file.metadata.num_rows, constants
        )


@contextmanager
def _opened(path: Path, source: Path | io.BytesIO) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(source, pre_buffer=False) as file:
            yield file
    except (pa.ArrowException, OSError, KeyError, UnicodeError) as error:
        raise InputError(f"{path} cannot be read as Parquet ({error}). Export it again.") from None


def _column(part: _ParquetFile, rows: Any, name: str) -> Column:
    import pyarrow as pa

    if name in part.constants and name not in part.names:
        return Column([part.constants[name]], np.zeros(len(rows), dtype=np.int64))
    if name not in part.names:
        raise InputError(
            f"{part.path} has no column {name!r}, which other files of its folder have. "
            "Export them all alike."
        )
    values = rows.column(name)
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    try:
        coded = values.dictionary_encode(null_encoding="encode")
    except pa.ArrowNotImplementedError:  # lists and records
        return Column([_printed(value) for value in values], np.arange(len(values)))
    return Column(_python_values(coded.dictionary), coded.indices.to_numpy())


def _python_values(values: Any) -> list[object]:
    import pyarrow as pa

    if pa.types.is_timestamp(values.type) and values.type.tz is None:
        values = values.cast(pa.string())  # far faster than a datetime each
    try:
        return list(values.to_pylist())
    except (ValueError, OverflowError, KeyError):
        return [_printed(value) for value in values]


def _printed(value: Any) -> object:
    """A value as text, even one that Python cannot hold, such as a date in the year 10000."""
    import pyarrow as pa

    try:
        return "" if not value.is_valid else str(value.as_py())
    except (ValueError, OverflowError, KeyError):
        return " ".join(pa.array([value]).to_string().split()).strip("[ ]")
