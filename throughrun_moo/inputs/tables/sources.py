"""Opens a file as a table. Its content tells its kind, whatever its name."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.tables.cells import cell
from throughrun_moo.inputs.tables.delimited import SAMPLE_BYTES, DelimitedTable
from throughrun_moo.inputs.tables.files import MAX_LOADED_BYTES, load, opened
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import BATCH_ROWS, Batch, Column, Row, Table, series_column
from throughrun_moo.inputs.tables.workbooks import open_worksheet

if TYPE_CHECKING:
    import pandas as pd

_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def file_path(key: str, keys: FileKeys, log: Log) -> Path:
    if not keys.file:
        raise InputError(f'{log.source}: {key}.file is missing. Add it, as in file = "{key}.csv".')
    log.files.append(log.folder / keys.file.replace("\\", "/"))
    return log.files[-1]


def open_table(
    key: str, keys: FileKeys, log: Log, known: str, fits: Callable[[Table], bool]
) -> Table:
    """`known` holds names that can settle an encoding, and `fits` picks out a worksheet."""
    path = file_path(key, keys, log)
    with opened(path) as stream:
        sample = stream.read(SAMPLE_BYTES)
    if sample.startswith(_WORKBOOK_MAGIC):
        return open_worksheet(path, key, keys, log, fits)
    if keys.sheet is not None:
        raise InputError(f"{path} has no worksheets. Remove {key}.sheet = {keys.sheet!r}.")
    if sample.startswith(b"PAR1"):
        return _ParquetTable(path, key, keys, log)
    if not sample.strip():
        raise InputError(f"{path} is empty. Fill it in, or name another file under {key}.")
    return DelimitedTable(path, sample, known, key, keys, log)


class _ParquetTable(Table):
    def __init__(self, path: Path, key: str, keys: FileKeys, log: Log) -> None:
        super().__init__(str(path), "Parquet", key, keys, log)
        with path.open("rb") as raw:
            packed = raw.read(4) != b"PAR1"
        self._source = io.BytesIO(load(path, 5 * MAX_LOADED_BYTES)) if packed else path

    def place(self, row: int, column: str | None = None) -> str:
        return super().place(row - 1, column)  # there is no header row to count

    def iterate(self) -> Iterator[Row]:
        with self._open() as file:
            yield [cell(name) for name in file.schema_arrow.names]
            for batch in file.iter_batches(256):
                for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                    yield [cell(value) for value in row]

    def batches(self, header: int, columns: Sequence[int]) -> Iterator[Batch]:
        import pyarrow as pa

        with self._open() as file:
            names, start = [file.schema_arrow.names[c] for c in columns], 1
            for batch in file.iter_batches(BATCH_ROWS, columns=names):
                found = {}
                for c, name in zip(columns, names, strict=True):
                    values = batch.column(name)
                    if pa.types.is_dictionary(values.type):
                        values = values.dictionary_decode()
                    coded = values.dictionary_encode(null_encoding="encode")
                    cells = [cell(value) for value in coded.dictionary.to_pylist()]
                    found[c] = Column(cells, coded.indices.to_numpy())
                yield Batch(start, found)
                start += len(batch)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            with pq.ParquetFile(self._source, pre_buffer=False) as file:
                yield file
        except (pa.ArrowException, OSError) as error:
            raise InputError(
                f"{self.name} cannot be read as Parquet ({error}). Export it again."
            ) from None


class FrameTable(Table):
    """A pandas DataFrame. An index that is more than row numbers counts as its first columns."""

    def __init__(self, frame: "pd.DataFrame", key: str, keys: FileKeys, log: Log) -> None:
        import pandas as pd

        super().__init__("the demand DataFrame", "a DataFrame", key, keys, log)
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"demand is a {type(frame).__name__}. Give a pandas DataFrame.")
        labelled = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
        square = set(map(str, frame.index[:5000])) == set(map(str, frame.columns))
        if labelled or square:
            names = [name or f"_{level}" for level, name in enumerate(frame.index.names)]
            frame = frame.rename_axis(names).reset_index(allow_duplicates=True)
        self._frame = frame

    def place(self, row: int, column: str | None = None) -> str:
        return super().place(row - 1, column)

    def iterate(self) -> Iterator[Row]:
        import pandas as pd

        yield [cell(name) for name in self._frame.columns]
        for row in self._frame.itertuples(index=False):
            yield ["" if pd.isna(value) is True else cell(value) for value in row]

    def batches(self, header: int, columns: Sequence[int]) -> Iterator[Batch]:
        yield Batch(1, {c: series_column(self._frame.iloc[:, c]) for c in columns})
