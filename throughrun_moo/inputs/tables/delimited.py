"""CSV, TSV and their kin."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, cast

from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.cells import cell
from throughrun_moo.inputs.tables.files import MAX_STREAMED_BYTES, opened, too_large
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import BATCH_ROWS, Batch, Column, Row, Table, series_column

SAMPLE_BYTES = 2**20
_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", "，": "wide commas"}


class DelimitedTable(Table):
    delimiter: str

    def __init__(
        self, path: Path, sample: bytes, known: str, key: str, keys: FileKeys, log: Log
    ) -> None:
        with located(f"{path}: "):
            found = encoding.detect(sample, keys.encoding, known)
        text = sample.decode(found.name, "replace")
        if "\0" in text or (len(sample) == SAMPLE_BYTES and not re.search(r"[\r\n]", text)):
            raise InputError(f"{path} is not a table. Save it as CSV, xlsx, xls or Parquet.")
        self._path, self._encoding = path, found.name
        self.delimiter = _delimiter(text)
        kind = f"{found.name} text with {_DELIMITERS[self.delimiter]}"
        super().__init__(str(path), kind, key, keys, log)
        if found.guessed:
            example = re.search(r'[^,;\t|"\r\n]*[^\x00-\x7f][^,;\t|"\r\n]*', text[:50_000])
            log.note(
                f"{path} is not UTF-8, and is read as {found.name}"
                + (f", which gives {example[0][:40]!r}" if example else "")
                + f". If that is wrong, set {key}.encoding."
            )

    def iterate(self) -> Iterator[Row]:
        with self._text() as text:
            for row in csv.reader(text, delimiter=self.delimiter, skipinitialspace=True):
                yield [cell(value) for value in row]

    def batches(self, header: int, columns: Sequence[int]) -> Iterator[Batch]:
        if len(self.delimiter.encode()) > 1:  # beyond pandas' fast parser
            yield from super().batches(header, columns)
            return
        import pandas as pd

        width, start = len(self.head[header]), header + 1
        with self._text() as text:
            list(islice(csv.reader(text, delimiter=self.delimiter, skipinitialspace=True), start))
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", pd.errors.ParserWarning)
                    for frame in pd.read_csv(
                        text,
                        sep=self.delimiter,
                        names=range(width + 1),  # the last catches cells beyond the header
                        index_col=False,
                        dtype=object,  # as categories, 007 and 1.234 would become numbers
                        na_filter=False,
                        skip_blank_lines=False,
                        skipinitialspace=True,
                        low_memory=False,
                        chunksize=max(min(BATCH_ROWS, 8 * BATCH_ROWS // width), 1),
                    ):
                        found = {c: series_column(frame[c]) for c in (*columns, width)}
                        self._require_empty(found.pop(width), start)
                        yield Batch(start, found)
                        start += len(frame)
                        if cast("IO[bytes]", text.buffer).tell() > MAX_STREAMED_BYTES:
                            raise too_large(self.name, MAX_STREAMED_BYTES)
            except pd.errors.ParserError:
                # The slow reader takes ragged rows, and can say where a fault is.
                yield from self._ragged_batches(start, width, columns)

    def _ragged_batches(self, start: int, width: int, columns: Sequence[int]) -> Iterator[Batch]:
        for batch in super().batches(start - 1, [*columns, width]):
            self._require_empty(batch.columns.pop(width), batch.start)
            yield batch

    def _require_empty(self, beyond: Column, start: int) -> None:
        for code, value in enumerate(beyond.values):
            if value != "":
                raise InputError(self.overlong(start + int((beyond.codes == code).argmax()), value))

    @contextmanager
    def _text(self) -> Iterator[io.TextIOWrapper]:
        with opened(self._path) as stream, io.TextIOWrapper(stream, self._encoding) as text:
            try:
                yield text
            except UnicodeError as error:
                near = getattr(error, "object", b"")[max(getattr(error, "start", 0) - 15, 0) :][:30]
                raise InputError(
                    f"{self.name} is not all {self._encoding} text, near {near!r}. Save it as "
                    f"UTF-8, or name its encoding with {self.key}.encoding."
                ) from None
            except csv.Error as error:
                raise InputError(
                    f"{self.name} cannot be split into cells ({error}). Look for a quotation "
                    "mark that is never closed."
                ) from None


def _delimiter(text: str) -> str:
    """The one that splits most rows into the same number of cells."""
    lines = [line[:20_000] for line in re.split(r"\r\n|\r|\n", text, maxsplit=80)[:80]]

    def agreement(delimiter: str) -> tuple[int, bool, int]:
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines
        )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
        return count, delimiter != ",", width  # commas also stand in names and numbers

    return max(_DELIMITERS, key=agreement)
